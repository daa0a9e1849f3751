//! A grammar as plain data.

use serde_json::{Value, json};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// An index into the model's names.
    Name(usize),
    Text(String),
    Range(char, char),
}

impl Symbol {
    pub fn matches(&self, token: &str) -> bool {
        match self {
            Self::Name(_) => false,
            Self::Text(text) => text == token,
            Self::Range(low, high) => token.parse().is_ok_and(|c| (*low..=*high).contains(&c)),
        }
    }

    /// The tokens that a terminal matches.
    pub fn tokens(&self) -> Vec<String> {
        match self {
            Self::Name(_) => Vec::new(),
            Self::Text(text) => vec![text.clone()],
            Self::Range(low, high) => (*low..=*high).map(String::from).collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub left: usize,
    pub right: Vec<Symbol>,
    pub weight: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub names: Vec<String>,
    pub start: Vec<usize>,
    pub rules: Vec<Rule>,
}

impl Model {
    /// Reads the JSON value of a grammar.
    pub fn from_json(value: &Value) -> Self {
        let mut model = Self::default();
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        for start in value["start"].as_array().unwrap() {
            let start = model.index(&text(start));
            model.start.push(start);
        }
        for rule in value["rules"].as_array().unwrap() {
            let left = model.index(&text(&rule["left"]));
            let right = rule["right"].as_array().unwrap().iter().map(|symbol| {
                let end = |at: usize| text(&symbol["range"][at]).parse().unwrap();
                match (symbol.as_str(), symbol.get("terminal")) {
                    (Some(name), _) => Symbol::Name(model.index(name)),
                    (_, Some(terminal)) => Symbol::Text(text(terminal)),
                    _ => Symbol::Range(end(0), end(1)),
                }
            });
            let right = right.collect();
            model.rules.push(Rule { left, right, weight: rule["weight"].as_f64() });
        }
        model
    }

    fn index(&mut self, name: &str) -> usize {
        self.names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    pub fn to_json(&self) -> Value {
        let symbol = |symbol: &Symbol| match symbol {
            Symbol::Name(name) => json!(self.names[*name]),
            Symbol::Text(text) => json!({ "terminal": text }),
            Symbol::Range(low, high) => json!({ "range": [low, high] }),
        };
        let rule = |rule: &Rule| {
            let right: Vec<_> = rule.right.iter().map(symbol).collect();
            let mut value = json!({ "left": self.names[rule.left], "right": right });
            if let Some(weight) = rule.weight {
                value["weight"] = json!(weight);
            }
            value
        };
        json!({
            "start": self.start.iter().map(|&start| &self.names[start]).collect::<Vec<_>>(),
            "rules": self.rules.iter().map(rule).collect::<Vec<_>>(),
        })
    }

    /// Each rule as `A -> B 'c' [0.5]`, sorted.
    pub fn rule_lines(&self) -> Vec<String> {
        let symbol = |symbol: &Symbol| match symbol {
            Symbol::Name(name) => format!(" {}", self.names[*name]),
            Symbol::Text(text) => format!(" '{text}'"),
            Symbol::Range(low, high) => format!(" '{low}'..'{high}'"),
        };
        let line = |rule: &Rule| {
            let right: String = rule.right.iter().map(symbol).collect();
            let weight = rule.weight.map(|weight| format!(" [{weight}]")).unwrap_or_default();
            format!(
                "{} ->{}{weight}",
                self.names[rule.left],
                if right.is_empty() { " ε" } else { &right }
            )
        };
        let mut lines: Vec<_> = self.rules.iter().map(line).collect();
        lines.sort();
        lines
    }

    /// Chomsky normal form, with the start symbols on no right side if one has an empty rule.
    pub fn is_cnf(&self) -> bool {
        self.rules.iter().all(|rule| match rule.right[..] {
            [] => self.start.contains(&rule.left) && !self.uses(rule.left),
            [Symbol::Text(_) | Symbol::Range(..)] | [Symbol::Name(_), Symbol::Name(_)] => true,
            _ => false,
        })
    }

    /// Whether a name stands on a right side.
    pub fn uses(&self, name: usize) -> bool {
        self.rules.iter().any(|rule| rule.right.contains(&Symbol::Name(name)))
    }
}
