//! `triple-loop GRAMMAR.json WORD` is CYK as textbooks give it, for a grammar in normal form.

use serde_json::Value;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let grammar: Value = serde_json::from_slice(&std::fs::read(&arguments[1])?)?;
    let word: Vec<String> = arguments[2].chars().map(String::from).collect();

    let mut names = vec![&grammar["start"][0]];
    let mut number = |name| {
        names.iter().position(|known| *known == name).unwrap_or_else(|| {
            names.push(name);
            names.len() - 1
        })
    };
    let (mut pairs, mut leaves) = (Vec::new(), Vec::new());
    for rule in grammar["rules"].as_array().into_iter().flatten() {
        match rule["right"].as_array().map(Vec::as_slice) {
            Some([b, c]) => pairs.push((number(&rule["left"]), number(b), number(c))),
            Some([leaf]) => leaves.push((number(&rule["left"]), &leaf["terminal"])),
            _ => {}
        }
    }

    let (n, symbols) = (word.len(), names.len());
    let cell = |length: usize, start: usize| ((length - 1) * n + start) * symbols;
    let mut table = vec![false; n * n * symbols];
    for (start, token) in word.iter().enumerate() {
        for &(a, terminal) in &leaves {
            table[cell(1, start) + a] |= terminal == token;
        }
    }
    for length in 2..=n {
        for start in 0..=n - length {
            for split in 1..length {
                let (left, right) = (cell(split, start), cell(length - split, start + split));
                for &(a, b, c) in &pairs {
                    if table[left + b] && table[right + c] {
                        table[cell(length, start) + a] = true;
                    }
                }
            }
        }
    }
    println!("{}", if table[cell(n, 0)] { "accepted" } else { "rejected" });
    Ok(())
}
