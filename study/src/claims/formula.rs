//! The formulas that say how a claim is measured.
//!
//! ```text
//! formula = chain { "and" chain } | "median(" sum ")" | "percent_at_least(" sum "," sum ")"
//! chain   = sum { (">" | ">=" | "==" | "~") sum }
//! sum     = product { ("+" | "-") product }
//! product = atom { ("*" | "/") atom }
//! atom    = number | "-" atom | "(" sum ")" | function "(" sum { "," sum } ")" | term
//! term    = source [ "[" key "=" value { "," key "=" value } "]" ] "." path
//! ```

use std::collections::BTreeSet;
use std::slice;

use multihop_core::multichannel::estimator::deviation;

use super::{Relation, curves};

const MAX_LENGTH: usize = 16_000;
const MAX_COMPARISONS: usize = 8_000;
const MAX_DEPTH: usize = 32;
const FUNCTIONS: [&str; 9] = [
    "min",
    "max",
    "mean",
    "deviation",
    "count_above",
    "last_keeping",
    "peak_at",
    "knee_at",
    "zero_at",
];

/// A metric of one cell of a study, or an output of a model.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) source: String,
    pub(crate) choices: Vec<(String, String)>,
    pub(crate) path: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Expression {
    Number(f64),
    /// By its place in [`Formula::terms`].
    Term(usize),
    Arithmetic(Box<Self>, char, Box<Self>),
    Call(String, Vec<Self>),
}

impl Expression {
    /// The name and arguments of a function that rises in steps with its values, if it is one.
    pub(super) fn as_step_function(&self) -> Option<(&str, &[Self])> {
        match self {
            Self::Call(name, arguments) if matches!(&**name, "last_keeping" | "count_above") => {
                Some((name, arguments))
            }
            _ => None,
        }
    }

    /// Its arguments if it is a call of `function`, and else itself.
    fn each_of(&self, function: &str) -> &[Self] {
        match self {
            Self::Call(name, arguments) if name == function => arguments,
            _ => slice::from_ref(self),
        }
    }

    /// Its operands or arguments.
    pub(super) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Term(_) => Vec::new(),
            Self::Arithmetic(left, _, right) => vec![left, right],
            Self::Call(_, arguments) => arguments.iter().collect(),
        }
    }

    /// The same with one of those replaced.
    pub(super) fn with_part(&self, at: usize, part: &Self) -> Self {
        let mut changed = self.clone();
        match &mut changed {
            Self::Number(_) | Self::Term(_) => {}
            Self::Arithmetic(left, _, right) => **if at == 0 { left } else { right } = part.clone(),
            Self::Call(_, arguments) => arguments[at] = part.clone(),
        }
        changed
    }

    /// Whether a step function is anywhere in it.
    pub(super) fn has_steps(&self) -> bool {
        self.as_step_function().is_some() || self.parts().into_iter().any(Self::has_steps)
    }

    /// The terms that it uses.
    pub(super) fn terms(&self) -> BTreeSet<usize> {
        match self {
            Self::Term(index) => BTreeSet::from([*index]),
            _ => self.parts().into_iter().flat_map(Self::terms).collect(),
        }
    }

    /// The same with each `min` and `max` replaced by the argument that these terms make it choose.
    pub(super) fn picked(&self, terms: &[f64]) -> Self {
        match self {
            Self::Number(_) | Self::Term(_) => self.clone(),
            Self::Arithmetic(left, operator, right) => {
                Self::Arithmetic(left.picked(terms).into(), *operator, right.picked(terms).into())
            }
            Self::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.picked(terms));
                let by_value = |a: &Self, b: &Self| a.value(terms).total_cmp(&b.value(terms));
                let picked = match name.as_str() {
                    "min" => arguments.min_by(by_value),
                    "max" => arguments.max_by(by_value),
                    _ => Some(Self::Call(name.clone(), arguments.collect())),
                };
                picked.expect("a call has an argument")
            }
        }
    }

    /// Its value, given that of each term.
    pub(super) fn value(&self, terms: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Term(index) => terms[*index],
            Self::Arithmetic(left, operator, right) => {
                let (left, right) = (left.value(terms), right.value(terms));
                match operator {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left * right,
                    _ => left / right,
                }
            }
            Self::Call(name, arguments) => apply_function(
                name,
                &arguments.iter().map(|it| it.value(terms)).collect::<Vec<_>>(),
            ),
        }
    }
}

/// Applies one of [`FUNCTIONS`].
pub(super) fn apply_function(name: &str, values: &[f64]) -> f64 {
    match name {
        "min" => values.iter().copied().fold(f64::INFINITY, f64::min),
        "max" => values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        "mean" => values.iter().sum::<f64>() / values.len() as f64,
        "deviation" => deviation(values[0], values[1]),
        "count_above" => values[1..].iter().filter(|&&it| it > values[0]).count() as f64,
        "peak_at" => curves::peak_at(values.as_chunks().0),
        "knee_at" => curves::knee_at(values.as_chunks().0),
        "zero_at" => curves::zero_at(values.as_chunks().0),
        _ => last_keeping(values),
    }
}

/// `last_keeping(limit, label, value, label, value, …)`: the label of the last pair up to which
/// every value is at least `limit`. It is 0 if even the first is not.
fn last_keeping(arguments: &[f64]) -> f64 {
    let pairs = arguments[1..].chunks_exact(2);
    pairs.take_while(|pair| pair[1] >= arguments[0]).last().map_or(0.0, |pair| pair[0])
}

/// Two expressions, and how they are said to stand to each other.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Comparison {
    pub(super) left: Expression,
    pub(super) relation: Relation,
    pub(super) right: Expression,
    /// As it was written.
    pub(super) text: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Body {
    /// To be compared with the stated number.
    Value(Expression),
    /// The percentage of runs in which this is at least the limit, likewise.
    Percent(f64, Expression),
    /// Its median over the runs, likewise.
    Median(Expression),
    /// All of which must hold.
    Comparisons(Vec<Comparison>),
}

/// A parsed formula.
#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    pub(super) terms: Vec<Term>,
    pub(super) body: Body,
}

type Parsed<T> = Result<T, String>;

impl Formula {
    /// Parses `text`, or says what it expected and where.
    pub fn parse(text: &str) -> Parsed<Self> {
        if text.len() > MAX_LENGTH {
            return Err(format!("the formula is longer than {MAX_LENGTH} bytes"));
        }
        let mut parser = Parser { rest: text, terms: Vec::new(), depth: 0 };
        let mut comparisons = Vec::new();
        let body = loop {
            if let Some(body) = parser.over_runs(text)? {
                break body;
            }
            let before = comparisons.len();
            let last = parser.chain(&mut comparisons)?;
            if comparisons.is_empty() {
                break Body::Value(last);
            } else if comparisons.len() == before {
                return Err(parser.expected("a comparison"));
            } else if !parser.take("and") {
                break Body::Comparisons(comparisons);
            }
        };
        if !parser.rest.trim().is_empty() {
            return Err(parser.expected("an operator"));
        }
        Ok(Self { terms: parser.terms, body })
    }

    /// Whether it compares, where others give a value.
    pub(super) fn compares(&self) -> bool {
        matches!(self.body, Body::Comparisons(_))
    }

    /// Its terms, for the manual, which finds their values in tables of its own.
    #[cfg(test)]
    pub(crate) fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Its value, given that of each term, if it is plain arithmetic.
    #[cfg(test)]
    pub(crate) fn value(&self, terms: &[f64]) -> Option<f64> {
        if let Body::Value(expression) = &self.body { Some(expression.value(terms)) } else { None }
    }
}

struct Parser<'a> {
    rest: &'a str,
    terms: Vec<Term>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        match self.rest.trim().chars().take(20).collect::<String>().as_str() {
            "" => format!("expected {what} at the end"),
            next => format!("expected {what} at \"{next}\""),
        }
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn require(&mut self, token: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(token)) }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let taken;
        (taken, self.rest) = text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()));
        taken
    }

    /// A function that works run by run, which must be the whole of `text`.
    fn over_runs(&mut self, text: &str) -> Parsed<Option<Body>> {
        let body = if self.rest.len() < text.len() {
            return Ok(None);
        } else if self.take("median(") {
            Body::Median(self.sum()?)
        } else if self.take("percent_at_least(") {
            let limit = self.sum()?;
            if !self.terms.is_empty() {
                return Err("the limit of percent_at_least must be a number".into());
            }
            self.require(",")?;
            Body::Percent(limit.value(&[]), self.sum()?)
        } else {
            return Ok(None);
        };
        self.require(")").map(|()| Some(body))
    }

    /// Adds each step of a chain to `comparisons`, and returns its last expression.
    fn chain(&mut self, comparisons: &mut Vec<Comparison>) -> Parsed<Expression> {
        const RELATIONS: [(&str, Relation); 4] = [
            (">=", Relation::AtLeast),
            (">", Relation::Above),
            ("==", Relation::Equal),
            ("~", Relation::Near),
        ];
        let mut start = self.rest;
        let mut left = self.sum()?;
        while let Some(&(_, relation)) = RELATIONS.iter().find(|(token, _)| self.take(token)) {
            let next = self.rest;
            let right = self.sum()?;
            let text = start[..start.len() - self.rest.len()].trim().to_owned();
            // To be above the greatest is to be above each, and each has an interval of its own.
            let (lefts, rights) = match relation {
                Relation::Above | Relation::AtLeast => (left.each_of("min"), right.each_of("max")),
                Relation::Equal | Relation::Near => {
                    (slice::from_ref(&left), slice::from_ref(&right))
                }
            };
            if comparisons.len() + lefts.len() * rights.len() > MAX_COMPARISONS {
                return Err(format!("the formula makes more than {MAX_COMPARISONS} comparisons"));
            }
            for (left, right) in lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b))) {
                let (left, right, text) = (left.clone(), right.clone(), text.clone());
                comparisons.push(Comparison { left, relation, right, text });
            }
            (start, left) = (next, right);
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed<Expression> {
        self.operations(["+", "-"], |parser| parser.operations(["*", "/"], Self::atom))
    }

    fn operations(
        &mut self,
        operators: [&str; 2],
        operand: fn(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Expression> {
        let mut left = operand(self)?;
        while let Some(operator) =
            operators.iter().find(|it| self.take(it)).and_then(|it| it.chars().next())
        {
            left = Expression::Arithmetic(left.into(), operator, operand(self)?.into());
        }
        Ok(left)
    }

    fn atom(&mut self) -> Parsed<Expression> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("the formula is nested more than {MAX_DEPTH} deep"));
        }
        let atom = if self.take("-") {
            Expression::Arithmetic(Expression::Number(0.0).into(), '-', self.atom()?.into())
        } else if self.take("(") {
            let inner = self.sum()?;
            self.require(")").map(|()| inner)?
        } else if self.rest.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
            let digits = self.take_while(|c| c.is_ascii_digit() || c == '.' || c == 'e');
            Expression::Number(digits.parse().map_err(|_| format!("{digits} is not a number"))?)
        } else {
            match self.take_while(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-') {
                "" => return Err(self.expected("a number, a study or a model")),
                name if self.take("(") => self.call(name)?,
                name => self.term(name)?,
            }
        };
        self.depth -= 1;
        Ok(atom)
    }

    fn call(&mut self, name: &str) -> Parsed<Expression> {
        let mut arguments = vec![self.sum()?];
        while self.take(",") {
            arguments.push(self.sum()?);
        }
        self.require(")")?;
        match name {
            "last_keeping" if arguments.len() % 2 == 0 => {
                Err("last_keeping takes a limit, and then pairs of a label and a value".into())
            }
            "peak_at" | "knee_at" | "zero_at" if arguments.len() % 2 == 1 => {
                Err(format!("{name} takes pairs of a position and a value"))
            }
            "deviation" if arguments.len() != 2 => Err("deviation takes two values".into()),
            _ if FUNCTIONS.contains(&name) => Ok(Expression::Call(name.into(), arguments)),
            _ => Err(format!("{name} is not a function. There are {}", FUNCTIONS.join(", "))),
        }
    }

    fn term(&mut self, source: &str) -> Parsed<Expression> {
        let mut choices = Vec::new();
        if self.take("[") {
            let list = self.take_while(|c| c != ']');
            self.require("]")?;
            choices = parse_choices(list)?;
        }
        self.require(".")?;
        let path = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
        let term = Term { source: source.into(), choices, path: path.into() };
        let known = self.terms.iter().position(|known| *known == term);
        self.terms.extend(known.is_none().then_some(term));
        Ok(Expression::Term(known.unwrap_or(self.terms.len() - 1)))
    }
}

/// Reads `key=value, key=value`.
pub(super) fn parse_choices(list: &str) -> Parsed<Vec<(String, String)>> {
    let choice = |part: &str| match part.split_once('=') {
        Some((key, value)) => Ok((key.trim().to_owned(), value.trim().to_owned())),
        None => Err(format!("expected KEY=VALUE at \"{}\"", part.trim())),
    };
    list.split(',').filter(|part| !part.trim().is_empty()).map(choice).collect()
}
