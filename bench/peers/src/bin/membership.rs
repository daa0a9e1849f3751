//! `membership GRAMMAR.json SENTENCES` prints the seconds that Fencepost and gearley take to decide
//! the sentences. Loading is left out of both, and gearley gets its tokens already looked up.

use std::collections::HashMap;
use std::time::Instant;

use cfg::Symbol;
use cfg::earley::Grammar;
use fencepost::{Budget, Parser};
use gearley::forest::NullForest;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let text = std::fs::read_to_string(&arguments[1])?;
    let sentences = std::fs::read_to_string(&arguments[2])?;
    let (parser, budget) = (Parser::new(&text.parse()?), Budget::default());
    let (grammar, symbols) = for_gearley(&serde_json::from_str(&text)?);
    let look_up = |token| symbols.get(&json!({ "terminal": token })).copied();
    let inputs: Vec<Option<Vec<Symbol>>> =
        sentences.lines().map(|line| line.split_whitespace().map(look_up).collect()).collect();

    let mut best = [f64::INFINITY; 2];
    for _ in 0..30 {
        let began = Instant::now();
        let ours: Result<Vec<_>, _> =
            sentences.lines().map(|line| parser.accepts(line, &budget)).collect();
        let between = Instant::now();
        let verdict = |input: &Option<Vec<Symbol>>| {
            input.as_ref().is_some_and(|tokens| accepts(&grammar, tokens))
        };
        let theirs: Vec<bool> = inputs.iter().map(verdict).collect();
        best = [
            best[0].min((between - began).as_secs_f64()),
            best[1].min(between.elapsed().as_secs_f64()),
        ];
        assert_eq!(ours?, theirs, "the verdicts differ");
    }
    println!("{} {}", best[0], best[1]);
    Ok(())
}

fn for_gearley(value: &Value) -> (InternalGrammar, HashMap<Value, Symbol>) {
    let (mut grammar, mut symbols) = (Grammar::new(), HashMap::new());
    let mut symbol = |grammar: &mut Grammar, name: &Value| -> Symbol {
        *symbols.entry(name.clone()).or_insert_with(|| grammar.sym())
    };
    for rule in value["rules"].as_array().into_iter().flatten() {
        let left = symbol(&mut grammar, &rule["left"]);
        let names = rule["right"].as_array().into_iter().flatten();
        let right: Vec<Symbol> = names.map(|name| symbol(&mut grammar, name)).collect();
        grammar.rule(left).rhs(right);
    }
    let start = symbol(&mut grammar, &value["start"][0]);
    grammar.set_start(start);
    (InternalGrammar::from_grammar(&grammar), symbols)
}

fn accepts(grammar: &InternalGrammar, tokens: &[Symbol]) -> bool {
    let mut recognizer = Recognizer::new(grammar, NullForest);
    let reads_all = tokens.iter().enumerate().all(|(at, &token)| {
        recognizer.begin_earleme();
        recognizer.scan(token, ());
        recognizer.lookahead_hint(tokens.get(at + 1).copied());
        recognizer.end_earleme()
    });
    reads_all && recognizer.is_finished()
}
