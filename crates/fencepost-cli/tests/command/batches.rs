//! Batches, limits, exit statuses and output files.

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::run::{Folder, PROGRAM, finish, pipe, run};

const CATALAN: &str = "S -> SS | a";

#[test]
fn the_status_is_the_highest_of_the_batch() {
    assert_eq!(run(&["check", CATALAN, "a", "aa"]).status, 0);
    assert_eq!(run(&["check", CATALAN, "a", "b", "aa"]).status, 1);
    assert_eq!(run(&["check", "no-such-file", "a"]).status, 2);
}

#[test]
fn the_output_is_the_same_for_any_jobs_and_any_instruction_set() {
    let line =
        |at: usize| "a".repeat(at * 7 % 90) + if at.is_multiple_of(5) { "b\n" } else { "\n" };
    let lines: String = (0..600).map(line).collect();
    let runs = [("1", "baseline"), ("2", "avx2"), ("7", "avx512")].map(|(jobs, simd)| {
        let mut command = Command::new(PROGRAM);
        command.args(["parse", CATALAN, "--trees", "2", "-f", "json", "-j", jobs]);
        finish(command.env("FENCEPOST_SIMD", simd), lines.as_bytes())
    });
    assert_eq!(runs[0].out.lines().count(), 600);
    assert!(runs[0] == runs[1] && runs[0] == runs[2]);
}

#[test]
fn a_blank_line_is_the_empty_word() {
    let ran = pipe(&["check", "S -> aS | ε"], b"a\r\n\r\nb");
    let verdicts: Vec<_> = ran.out.lines().map(|line| &line[..8]).collect();
    assert_eq!(verdicts, ["accepted", "accepted", "rejected"]);
}

#[test]
fn an_input_that_hits_a_limit_gets_its_own_record() {
    let lines = format!("aa\n{}\naaa\n", "a".repeat(30_000));
    for (flag, value) in [("--max-memory", "2M"), ("--timeout", "0.2")] {
        let ran = pipe(&["parse", CATALAN, "--count", "-f", "json", flag, value], lines.as_bytes());
        let records = ran.records();
        assert_eq!(
            (ran.status, &records[0]["count"], &records[2]["count"]),
            (2, &json!("1"), &json!("2"))
        );
        assert!(records[1]["limit"].as_str().unwrap().contains(flag), "{}", records[1]);
    }
}

#[test]
fn counts_are_exact_beyond_machine_words() {
    let ran = run(&["parse", CATALAN, "--count", &"a".repeat(51)]);
    assert_eq!(ran.out, "1978261657756160653623774456\n");
}

#[test]
fn the_first_of_countless_trees_comes_and_a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(PROGRAM);
    command.args(["parse", CATALAN, "--all", &"a".repeat(200)]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut head = [0; 3];
    child.stdout.take().unwrap().read_exact(&mut head).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&head, output.status.code(), &output.stderr[..]), (b"(S ", Some(0), &b""[..]));
}

#[test]
fn endless_trees_are_refused_with_their_cycle() {
    let ran = run(&["parse", "S -> A | a; A -> S", "a", "--all"]);
    assert!(ran.status == 2 && ran.err.contains("S => A => S"), "{}", ran.err);
}

#[test]
fn a_failed_run_leaves_the_output_file_whole() {
    let folder = Folder::new();
    let file = folder.save("trees.txt", "precious");
    assert_eq!(run(&["parse", "S -> S | a", "a", "--all", "-o", &file]).status, 2);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "precious");
    assert_eq!(run(&["parse", CATALAN, "a", "-o", &file]).status, 0);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "(S a)\n");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn an_unreadable_grammar_gets_every_place_and_a_fix() {
    let folder = Folder::new();
    let ran = run(&["check", &folder.save("g.cfg", "S -> 'a' B\nB -> 'b\nB C -> 'c'\n"), "a"]);
    assert_eq!(ran.status, 2);
    for part in ["g.cfg:2:6", "B -> 'b", "^^", "help:", "g.cfg:3:1"] {
        assert!(ran.err.contains(part), "no {part} in {}", ran.err);
    }
}

#[test]
fn a_rejection_says_what_would_be_accepted() {
    assert!(run(&["check", "S -> 'go' 'on'", "GO ON"]).out.contains("--ignore-case"));
    assert!(run(&["check", "S -> 'go' 'on'", "goon"]).out.contains("--tokens chars"));
    assert!(
        run(&["check", "S -> 'go' 'on'", "go off"]).out.contains("\"off\" is not in the grammar")
    );
}
