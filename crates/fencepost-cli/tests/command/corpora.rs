//! Other people's grammars, with their published answers.

use std::collections::BTreeSet;
use std::fs::{read, read_to_string};

use serde_json::{Value, json};

use crate::run::{Folder, corpus, pipe, repository, run};

#[test]
fn atis_has_its_published_counts() {
    let Some(folder) = corpus("atis") else { return };
    let text = String::from_utf8_lossy(&read(format!("{folder}/atis_sentences.txt")).unwrap())
        .into_owned();
    let cases = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" : "));
    let (counts, sentences): (Vec<_>, Vec<_>) = cases.unzip();
    let ran =
        pipe(&["parse", &format!("{folder}/atis.cfg"), "--count"], sentences.join("\n").as_bytes());
    assert_eq!(counts.len(), 98);
    assert_eq!(ran.out.lines().collect::<Vec<_>>(), counts);
}

#[test]
fn inspect_agrees_with_grammophone() {
    let Some(folder) = corpus("classes") else { return };
    let load = |name| {
        serde_json::from_slice::<Value>(&read(format!("{folder}/{name}.json")).unwrap()).unwrap()
    };
    let (grammars, expected) = (load("grammars"), load("expected"));
    let items = |value: &Value| value.as_array().unwrap().clone();
    let set = |values: Vec<Value>| values.iter().map(Value::to_string).collect::<BTreeSet<_>>();
    let mut differences = Vec::new();
    for (name, rules) in grammars.as_object().unwrap() {
        let lefts: Vec<Value> = items(rules).iter().map(|rule| rule[0].clone()).collect();
        let symbol = |each: &Value| {
            if lefts.contains(each) { each.clone() } else { json!({ "terminal": each }) }
        };
        let rule = |rule: &Value| json!({"left": rule[0], "right": items(rule)[1..].iter().map(symbol).collect::<Value>()});
        let grammar = json!({ "rules": items(rules).iter().map(rule).collect::<Value>() });
        let ours = pipe(&["inspect", "-", "-f", "json"], grammar.to_string().as_bytes()).json();
        let theirs = &expected[name];
        let pairs = |key: &str| {
            let end = |each: Value| if each.is_null() { json!("Grammar.END") } else { each };
            let sets = ours[key].as_object().unwrap().iter();
            set(sets
                .flat_map(|(left, set)| {
                    items(set).into_iter().map(move |each| json!([left, end(each)]))
                })
                .collect())
        };
        let agreements = [
            ("nullable", set(items(&ours["nullable"])) == set(items(&theirs["nullable"]))),
            ("unreachable", set(items(&ours["unreachable"])) == set(items(&theirs["unreachable"]))),
            (
                "unproductive",
                set(items(&ours["unproductive"])) == set(items(&theirs["unrealizable"])),
            ),
            ("cyclic", items(&ours["cyclic"]).is_empty() == theirs["cycle"].is_null()),
            ("first", pairs("first") == set(items(&theirs["first"]))),
            ("follow", pairs("follow") == set(items(&theirs["follow"]))),
            ("ll1", ours["ll1"] == theirs["classification"]["ll1"]["member"]),
            ("lr1", ours["lr1"] == theirs["classification"]["lr1"]["member"]),
        ];
        differences.extend(
            agreements.iter().filter(|each| !each.1).map(|each| format!("{name}: {}", each.0)),
        );
    }
    assert_eq!(differences, [""; 0]);
}

#[test]
fn the_json_grammar_decides_the_whole_test_suite() {
    let Some(folder) = corpus("languages") else { return };
    let cases = read_to_string(format!("{folder}/json-cases.jsonl")).unwrap();
    let cases: Vec<Value> = cases.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let (files, grammar) = (Folder::new(), format!("{folder}/json-rfc8259.abnf"));
    let save =
        |case: &Value| files.save(case["name"].as_str().unwrap(), case["text"].as_str().unwrap());
    let paths: Vec<String> = cases.iter().map(save).collect();
    let mut arguments = vec!["check", &grammar, "-f", "json"];
    arguments.extend(paths.iter().flat_map(|path| ["--file", path]));
    let records = run(&arguments).records();
    assert_eq!(records.len(), 264);
    for (case, record) in cases.iter().zip(records) {
        assert_eq!(case["accepted"], record["accepted"], "{case} {record}");
    }
}

#[test]
fn the_toml_and_uri_grammars_accept_real_text() {
    let Some(folder) = corpus("languages") else { return };
    let manifest = repository().join("Cargo.toml");
    assert_eq!(
        run(&["check", &format!("{folder}/toml.abnf"), "--file", manifest.to_str().unwrap()])
            .status,
        0
    );
    let uri = |text: &str| run(&["check", &format!("{folder}/uri-rfc3986.abnf"), text]).status;
    let good = [
        "https://example.com/a/b?c=d%20e#f",
        "mailto:a@example.com",
        "ldap://[2001:db8::7]/c=GB",
        "urn:a:b",
    ];
    assert_eq!(good.map(uri), [0; 4]);
    assert_eq!(["http://a b", "://x", "http://a/%zz"].map(uri), [1; 3]);
}

#[test]
fn gum_has_its_known_best_scores_in_both_notations() {
    let Some(folder) = corpus("gum") else { return };
    let best = read_to_string(format!("{folder}/best.txt")).unwrap();
    let (files, sentences) = (Folder::new(), format!("{folder}/sentences.txt"));
    let written = files.path("gum.rules");
    run(&["convert", &format!("{folder}/words.pcfg"), "-o", &written]);
    for grammar in [format!("{folder}/words.pcfg"), format!("{folder}/words.rules"), written] {
        let records = run(&["parse", &grammar, "--lines", &sentences, "-f", "json"]).records();
        assert_eq!(records.len(), 200);
        for (record, best) in records.iter().zip(best.lines()) {
            assert!(
                (record["trees"][0]["log_prob"].as_f64().unwrap() - best.parse::<f64>().unwrap())
                    .abs()
                    < 1e-6
            );
        }
    }
}

#[test]
fn a_grammar_trained_on_gum_scores_at_least_77() {
    let Some(folder) = corpus("gum") else { return };
    let (files, gold) = (Folder::new(), format!("{folder}/dev.mrg"));
    let grammar = files.path("gum.pcfg");
    run(&["train", &format!("{folder}/train.mrg"), "-o", &grammar]);
    let parsed = pipe(
        &["parse", &grammar, "-f", "brackets"],
        run(&["trees", &gold, "--leaves"]).out.as_bytes(),
    );
    let score =
        pipe(&["eval", &gold, "-", "--max-length", "40", "-f", "json"], parsed.out.as_bytes())
            .json();
    assert!(
        score["f1"].as_f64().unwrap() >= 77.0 && score["sentences"].as_u64().unwrap() > 1400,
        "{score}"
    );
}

#[test]
fn course_files_are_read_as_their_authors_meant() {
    let Some(folder) = corpus("") else { return };
    let cases = [
        ("course/I0-I1-two-symbols.txt", "ob0maca1", 1),
        ("course/I0-I1-two-symbols.txt", "ob0macva1", 0),
        ("course/counts-long-arrow.gra", "aabb", 0),
        ("course/equals-positional.txt", "aabaabca", 0),
        ("course/fit-positional.txt", "lipirmi", 0),
        ("course/header-e-semicolons.txt", "", 0),
        ("course/header-expr.txt", "-(number^variable)/number", 0),
        ("course/header-missing-label.txt", "ab", 0),
        ("course/nl-bare.txt", "astronomers saw stars with ears", 0),
        ("course/pcfg-mixed-arrows.cfg", "the heavy heave", 0),
        ("course/slash-epsilon.txt", "a/", 0),
        ("course/star-prefixed.txt", "aba", 0),
        ("course/star-prefixed.txt", "ab", 1),
        ("course/start-line-nl.txt", "she eats a fish", 0),
        ("jflap/oibra-test_grammar.jff", "1010", 0),
        ("jflap/fa.jff", "a", 2),
        ("jflap/pda.jff", "a", 2),
        ("jflap/turing.jff", "a", 2),
        ("languages/postal-complete.bnf", "", 1),
        ("languages/c11-2.gram", "int Identifier ( ) { return Constant ; }", 0),
    ];
    for (file, input, status) in cases {
        let ran = run(&["check", &format!("{folder}/{file}"), "--", input]);
        assert_eq!(ran.status, status, "{file} {input}: {}{}", ran.out, ran.err);
    }
}
