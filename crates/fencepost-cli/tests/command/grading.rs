//! Grading a folder, and the published pairs of grammars.

use serde_json::json;

use crate::run::{Folder, corpus, run};

#[test]
fn each_submission_gets_its_row_whatever_it_holds() {
    let folder = Folder::new();
    folder.save("=a.cfg", "S -> '=1' | 'a' S 'b' S | ε");
    folder.save("b.pdf", b"%PDF-1.4\0\xFF");
    folder.save("c.cfg", "S -> SS | aSb | ε");
    folder.save("d.abnf", "t = %x61 t %x62 t / \"\"\n");
    folder.save(".DS_Store", [0]);
    let grade = |format| {
        run(&[
            "compare",
            "S -> aSbS | ε",
            &folder.path(""),
            "--timeout",
            "0.5",
            "--require",
            "cnf",
            "-f",
            format,
        ])
    };
    let ran = grade("json");
    let verdicts: Vec<_> = ran.records().iter().map(|row| row["verdict"].clone()).collect();
    assert_eq!(
        (ran.status, json!(verdicts)),
        (2, json!(["different", "unreadable", "unknown", "equivalent"]))
    );
    assert_eq!(ran.records()[3]["broken_rules"].as_array().unwrap().len(), 2);
    let csv = grade("csv").out;
    assert!(csv.lines().count() == 5 && csv.contains(",different,'=1,other,"), "{csv}");
    assert!(
        grade("text")
            .out
            .ends_with("4 files: 1 different, 1 equivalent, 1 unknown, 1 unreadable.\n")
    );
}

#[test]
fn published_pairs_differ_where_brute_force_found() {
    let Some(folder) = corpus("pairs") else { return };
    for line in std::fs::read_to_string(format!("{folder}/expected.tsv")).unwrap().lines().skip(1) {
        let [reference, other, _, found, length, word, only_in] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let files = [reference, other].map(|name| format!("{folder}/{name}"));
        let answer = run(&[
            "compare",
            &files[0],
            &files[1],
            "--max-length",
            "26",
            "--timeout",
            "100",
            "-f",
            "json",
        ])
        .json();
        if found == "different" {
            let word: Vec<_> = word.split_whitespace().collect();
            assert_eq!(
                (&answer["word"], &answer["only_in"]),
                (&json!(word), &json!(only_in)),
                "{line}"
            );
        } else {
            assert!(
                answer["word"].as_array().is_none_or(|word| word.len() > length.parse().unwrap()),
                "{line}"
            );
        }
    }
}

/// Far beyond the lengths that can all be covered.
#[test]
fn an_ambiguity_deep_in_a_large_grammar_is_found() {
    let levels: String = (0..12)
        .map(|at| {
            format!("E{at} -> E{at} 'op{at}' E{} | E{0} | 'open{at}' E0 'close{at}'\n", at + 1)
        })
        .collect();
    let head = "'if' 'it' 'is' 'so' 'that' '(' E0 ')' 'then' 'do'";
    let grammar = format!("S -> E0 ';' | {head} S | {head} S 'else' S\n{levels}E12 -> 'x' | 'y'");
    let answer = run(&["ambiguity", &grammar, "-f", "json", "--timeout", "100"]).json();
    assert_eq!(
        (answer["word"].as_array().unwrap().len(), &answer["shortest"]),
        (25, &json!(false)),
        "{answer}"
    );
}
