// SPDX-License-Identifier: GPL-2.0-or-later

//! The numbers that a page quotes. Each is followed by its formula, as in `105 ± 9%<!--= … -->`, and
//! keeps the decimals with which it is written.

use super::data::{Found, Results};
use crate::claims::Formula;
use crate::stats::Estimate;

const OPEN: &str = "<!--=";

/// A line with today's value for each of its numbers.
pub(super) fn refreshed(line: &str, results: &Results) -> Found<String> {
    refreshed_by(line, |formula| results.value(&Formula::parse(formula)?, None))
}

fn refreshed_by(line: &str, value_of: impl Fn(&str) -> Found<Estimate>) -> Found<String> {
    let (mut done, mut rest) = (String::new(), line);
    while let Some((before, after)) = rest.split_once(OPEN) {
        let formula;
        (formula, rest) = after.split_once("-->").ok_or("a formula must end on its line")?;
        let numbers = before.trim_end_matches('%');
        let (head, last) = split_number(numbers).ok_or("a formula must follow its number")?;
        let first = head.strip_suffix(" ± ").and_then(split_number);
        let (head, old) = first.unwrap_or((head, last));
        let decimals = old.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let value = value_of(formula)?;
        if first.is_some() && value.interval.is_none() {
            return Err(format!("{formula} has no interval"));
        }
        let new = written(Estimate { interval: first.and(value.interval), ..value }, decimals);
        done += &format!("{head}{new}{}{OPEN}{formula}-->", &before[numbers.len()..]);
    }
    Ok(done + rest)
}

/// The text before the number in which it ends, and that number.
fn split_number(text: &str) -> Option<(&str, &str)> {
    let head = text.trim_end_matches(|c: char| c.is_ascii_digit() || ",.−".contains(c));
    let number = text[head.len()..].trim_start_matches([',', '.']);
    number
        .ends_with(|c: char| c.is_ascii_digit())
        .then(|| (&text[..text.len() - number.len()], number))
}

/// A value as the manual writes it, with the half-width of its interval if it has one.
pub(super) fn written(estimate: Estimate, decimals: usize) -> String {
    let number = |value: f64| {
        let mut text = format!("{:.decimals$}", value.abs());
        let whole = text.find('.').unwrap_or(text.len());
        (1..whole).rev().filter(|at| (whole - at) % 3 == 0).for_each(|at| text.insert(at, ','));
        let is_negative = value < 0.0 && text.contains(|c| ('1'..='9').contains(&c));
        if is_negative { format!("−{text}") } else { text }
    };
    let half = estimate.interval.map(|(low, high)| format!(" ± {}", number((high - low) / 2.0)));
    number(estimate.value) + &half.unwrap_or_default()
}

#[test]
fn a_stale_number_gets_its_value_in_the_form_that_it_had() {
    let value =
        |_: &str| Ok(Estimate { value: -1234.56, interval: Some((-1236.0, -1233.0)), runs: 9 });
    assert_eq!(
        refreshed_by("It is 1.0 ± 0.2%<!--= a -->, or 7<!--= b -->.", value).unwrap(),
        "It is −1,234.6 ± 1.5%<!--= a -->, or −1,235<!--= b -->."
    );
    assert!(refreshed_by("It is many<!--= a -->", value).is_err());
}
