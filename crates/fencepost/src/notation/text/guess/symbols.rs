//! What does a bare piece stand for? A left side is a nonterminal; most others are terminals.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::spacing::{self, Rights, is_angle_name, is_letter_name};
use crate::grammar::{Builder, Symbol, Terminal, only_char};
use crate::notation::report::{Report, nearest};
use crate::notation::text::header::Header;
use crate::notation::text::lexer::{Kind, Piece, name};
use crate::notation::text::lookalikes::plain;
use crate::notation::{ReadOptions, Spacing};
use crate::support::phrase::quoted;

const DOUBTFUL_MARKS: [&str; 17] =
    ["e", "&", "$", "#", "^", "_", "/", ".", "€", "∈", "∅", "∧", "ø", "@", "є", "empty", "null"];

/// Whether this is the empty word wherever it stands.
pub(crate) fn is_empty_mark(piece: &str) -> bool {
    piece == "%empty"
        || only_char(piece).is_some_and(|c| matches!(plain(c), 'ε' | 'ϵ' | 'λ' | 'Λ' | 'ɛ'))
}

/// Whether this is the empty word as a whole alternative.
pub(in crate::notation) fn is_empty_word(piece: &str) -> bool {
    let latex = piece.strip_prefix('$').and_then(|open| open.strip_suffix('$')).unwrap_or(piece);
    let angled = piece.strip_prefix('<').and_then(|open| open.strip_suffix('>'));
    let name = angled.or(latex.strip_prefix('\\')).unwrap_or(piece);
    is_empty_mark(piece)
        || matches!(piece, "Є" | "Ɛ" | "ℇ" | "<empty>")
        || ["eps", "epsilon", "varepsilon", "lambda"]
            .iter()
            .any(|each| each.eq_ignore_ascii_case(name))
}

/// The left sides and the declared nonterminals.
pub(super) struct Names<'t> {
    all: FxHashSet<Cow<'t, str>>,
    /// Their distinct lengths as written, longest first.
    lengths: Vec<usize>,
    pub(super) has_angles: bool,
}

impl Names<'_> {
    pub(super) fn contains(&self, name: &str) -> bool {
        self.all.contains(name)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|name| &**name)
    }

    /// The length of the longest name that the text starts with.
    pub(super) fn longest_at(&self, text: &str) -> Option<usize> {
        let is_name =
            |&length: &usize| text.get(..length).is_some_and(|start| self.contains(&name(start)));
        self.lengths.iter().copied().filter(|&length| length > 0).find(is_name)
    }

    pub(super) fn occurs_in(&self, text: &str) -> bool {
        text.char_indices().any(|(at, _)| self.longest_at(&text[at..]).is_some())
    }
}

/// How a file spells its left sides, which tells a forgotten nonterminal from a token's name.
pub(in crate::notation) struct Spelling {
    lower: bool,
    capitalised: bool,
    capitals: bool,
}

impl Spelling {
    pub(in crate::notation) fn of<'a>(lefts: impl Iterator<Item = &'a str>) -> Self {
        let (mut all, mut lower, mut capitalised, mut capitals) = (0, 0, 0, 0);
        for left in lefts {
            let starts_upper = left.starts_with(char::is_uppercase);
            all += 1;
            lower += usize::from(left.starts_with(char::is_lowercase));
            capitalised += usize::from(starts_upper);
            capitals += usize::from(starts_upper && !left.contains(char::is_lowercase));
        }
        // A few odd names among many set no style.
        let is_usual = |count: usize| count * 10 > all;
        Self {
            lower: is_usual(lower),
            capitalised: is_usual(capitalised),
            capitals: is_usual(capitals),
        }
    }

    pub(in crate::notation) fn fits(&self, name: &str) -> bool {
        match name.chars().next() {
            Some(first) if first.is_lowercase() => self.lower,
            Some(first) if first.is_uppercase() && name.contains(char::is_lowercase) => {
                self.capitalised
            }
            Some(first) => first.is_uppercase() && self.capitals,
            None => false,
        }
    }
}

pub(in crate::notation) fn warn_forgotten<'a>(
    place: &str,
    name: &str,
    lefts: impl Iterator<Item = &'a str>,
    report: &mut Report,
) {
    if report.allows_undefined {
        return;
    }
    let help = match (!report.is_full()).then(|| nearest(name, lefts)).flatten() {
        Some(other) => format!("did you mean {other}?"),
        None => format!("give it a rule, write '{name}', or pass --undefined-as-terminals"),
    };
    report.warn(place, format!("{name} has no rules, so it derives nothing"), help);
}

/// Gives each piece its meaning.
pub(in crate::notation::text) struct Symbols<'a, 't> {
    names: Names<'t>,
    declared: &'a [&'t str],
    spacing: Spacing,
    /// Marks that stand for the empty word in this file.
    empty: Vec<&'a str>,
    quotes_words: bool,
    has_letter_names: bool,
    spelling: Spelling,
    /// Left sides that no right side uses, which a stray terminal may have been meant for.
    unused: Vec<&'t str>,
    strangers: FxHashMap<&'t str, Symbol>,
    has_warned_of_glue: bool,
}

impl<'a, 't> Symbols<'a, 't> {
    pub(in crate::notation::text) fn new(
        rights: &Rights<'_, 't>,
        header: &'a Header<'t>,
        options: &'a ReadOptions,
        report: &mut Report<'t>,
    ) -> Self {
        let mut lefts: Vec<&str> = rights.iter().map(|right| right.0).collect();
        lefts.dedup();
        let written = || lefts.iter().chain(&header.nonterminals).copied();
        let mut lengths: Vec<usize> =
            written().flat_map(|each| [each.len(), name(each).len(), each.len() + 2]).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let names = Names {
            all: written().map(name).collect(),
            lengths,
            has_angles: written().any(is_angle_name),
        };

        super::shorthand::warn_of_shorthand(rights, &names, report);
        let mut declared_or_empty = header.terminals.clone();
        declared_or_empty.extend(options.empty.iter().map(String::as_str));
        let spacing = options
            .spacing
            .unwrap_or_else(|| spacing::choose(rights, &names, &declared_or_empty, report));
        report.decide(match spacing {
            Spacing::Spaced => "spaces separate the symbols",
            Spacing::Unspaced => {
                "symbols need no spaces: each character outside a name is a terminal"
            }
        });
        if spacing == Spacing::Unspaced && options.spacing.is_none() {
            spacing::doubt_digits(rights, &names, report);
        }
        let quotes_words =
            rights.iter().any(|(_, right)| super::quotes(right, char::is_alphanumeric));
        if !quotes_words {
            let used: FxHashSet<&str> =
                rights.iter().flat_map(|right| right.1).filter_map(Piece::bare).collect();
            let start = lefts.first().copied();
            lefts.retain(|left| left.len() > 1 && !used.contains(left) && Some(*left) != start);
        }
        let spelling = Spelling::of(names.iter());
        let has_letter_names = names.iter().all(is_letter_name);
        let mut symbols = Self {
            declared: &header.terminals,
            spacing,
            empty: options.empty.iter().map(String::as_str).collect(),
            quotes_words,
            has_letter_names,
            spelling,
            unused: if quotes_words || lefts.len() > 20 { Vec::new() } else { lefts },
            strangers: FxHashMap::default(),
            has_warned_of_glue: false,
            names,
        };
        if options.empty.is_empty() {
            symbols.settle_doubtful_marks(rights, report);
        }
        symbols
    }

    /// A mark that occurs only as a whole alternative may be the empty word. It is, where a header
    /// lists every terminal but that mark.
    fn settle_doubtful_marks(&mut self, rights: &Rights<'_, 't>, report: &mut Report<'t>) {
        let lone = rights
            .iter()
            .filter(|(_, right)| right.len() == 1)
            .filter_map(|(_, right)| right[0].bare());
        let mut marks: Vec<&str> = Vec::new();
        for piece in lone.filter(|piece| DOUBTFUL_MARKS.contains(piece)) {
            if !marks.contains(&piece)
                && !self.names.contains(piece)
                && !self.declared.contains(&piece)
            {
                marks.push(piece);
            }
        }
        if marks.is_empty() {
            return;
        }
        let (mut alone, mut in_company) = (FxHashSet::default(), FxHashSet::default());
        for (_, right) in rights {
            let split =
                |piece| if marks.contains(&piece) { vec![piece] } else { self.split(piece) };
            let parts: Vec<&str> = right.iter().filter_map(Piece::bare).flat_map(split).collect();
            let set =
                if parts.len() == 1 && right.len() == 1 { &mut alone } else { &mut in_company };
            set.extend(parts.into_iter().filter(|part| !self.names.contains(&name(part))));
        }
        // Among the letters of an alphabet, `e` is one more; among operators, so are `/` and `^`.
        let has_kin = |mark: &str| match mark {
            "e" => alone.contains("d") && alone.contains("f"),
            "/" => alone.contains("*"),
            "∧" => alone.contains("∨"),
            "null" => alone.contains("true"),
            _ => false,
        };
        for mark in marks.into_iter().filter(|mark| !in_company.contains(mark) && !has_kin(mark)) {
            let mut others = alone
                .iter()
                .chain(&in_company)
                .filter(|other| **other != mark && !is_empty_word(other));
            if !self.declared.is_empty() && others.all(|other| self.declared.contains(other)) {
                report.decide(format!(
                    "{} is the empty word, as the header does not list it",
                    quoted(mark)
                ));
                self.empty.push(mark);
            } else {
                let help = format!("if it is the empty word, pass --empty '{mark}'");
                let how = if self.split(mark).len() == 1 { "a terminal" } else { "terminals" };
                report.warn(mark, format!("{} is read as {how}", quoted(mark)), help);
            }
        }
    }

    fn split(&self, piece: &'t str) -> Vec<&'t str> {
        match self.spacing {
            _ if self.declared.contains(&piece) || self.names.contains(&name(piece)) => vec![piece],
            Spacing::Unspaced => spacing::split_unspaced(piece, &self.names, self.declared),
            Spacing::Spaced if piece.contains('\\') => vec![piece],
            Spacing::Spaced => spacing::split_glued(piece, &self.names),
        }
    }

    /// The right side that these pieces spell.
    pub(in crate::notation::text) fn right(
        &mut self,
        pieces: &[Piece<'t>],
        builder: &mut Builder,
        report: &mut Report<'t>,
    ) -> Vec<Symbol> {
        let mut right = Vec::with_capacity(pieces.len());
        for piece in pieces {
            match &piece.kind {
                Kind::Quoted(text) if text.is_empty() => {}
                Kind::Quoted(text) => right.push(builder.text(text)),
                Kind::Range(low, high) => {
                    right.push(builder.terminal(Terminal::range(*low, *high)))
                }
                Kind::Bare | Kind::Bar => {
                    self.push_bare(piece.source, pieces.len() == 1, &mut right, builder, report)
                }
            }
        }
        right
    }

    fn push_bare(
        &mut self,
        piece: &'t str,
        is_alone: bool,
        right: &mut Vec<Symbol>,
        builder: &mut Builder,
        report: &mut Report<'t>,
    ) {
        let is_listed = |part| self.declared.contains(&part);
        if self.empty.contains(&piece) || (is_empty_mark(piece) && !is_listed(piece)) {
            return;
        }
        // The builder knows the left sides, and those forgotten nonterminals that were met before.
        if let Some(known) = builder.find(&name(piece)) {
            return right.push(known.into());
        }
        if is_alone && is_empty_word(piece) && !is_listed(piece) {
            return;
        }
        let parts = self.split(piece);
        let is_plain_bnf = parts.iter().any(|part| is_angle_name(part));
        if self.spacing == Spacing::Spaced
            && parts.len() > 1
            && !is_plain_bnf
            && !std::mem::replace(&mut self.has_warned_of_glue, true)
        {
            let help = format!("for one terminal, write '{piece}'; for EBNF, pass --notation ebnf");
            report.warn(piece, format!("{} is read as {}", quoted(piece), parts.join(" ")), help);
        }
        for part in parts {
            if !is_empty_mark(part) || self.declared.contains(&part) {
                let known = builder
                    .find(&name(part))
                    .map(Symbol::from)
                    .or(self.strangers.get(part).copied());
                right.push(known.unwrap_or_else(|| self.stranger(part, builder, report)));
            }
        }
    }

    /// A name with no rules is a terminal, unless the file shows that it is a forgotten nonterminal.
    fn stranger(
        &mut self,
        part: &'t str,
        builder: &mut Builder,
        report: &mut Report<'t>,
    ) -> Symbol {
        let name = name(part);
        let is_forgotten = (is_angle_name(part) && part[1..].starts_with(char::is_alphabetic))
            || ((self.has_letter_names || self.spacing == Spacing::Unspaced)
                && is_letter_name(&name))
            || (self.quotes_words && self.spelling.fits(&name));
        if is_forgotten && !self.declared.contains(&part) {
            warn_forgotten(part, &name, self.names.iter(), report);
            return builder.nonterminal(&name).into();
        }
        if let Some(meant) =
            nearest(&name, self.unused.iter().copied()).filter(|_| self.spelling.fits(&name))
        {
            let message = format!("{} has no rules, and is read as a terminal", quoted(&name));
            report.warn(part, message, format!("did you mean {meant}?"));
        } else if !self.declared.is_empty()
            && !self.declared.contains(&part)
            && part.contains(char::is_alphanumeric)
        {
            let message = format!(
                "{} is read as a terminal, although the header does not list it",
                quoted(&name)
            );
            report.warn(part, message, "list it there, or correct the rule");
        }
        let symbol = builder.text(&name);
        self.strangers.insert(part, symbol);
        symbol
    }
}
