// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as a paper's claims and as its description, and any text as a formula.

#![no_main]

use multihop_study::claims::{Claim, Paper, Sources, judge};

const CLAIMS: &[u8] = b"id,stated,formula\nfirst,1,1 + 0\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for (paper, claims) in [(data, CLAIMS), (b"", data)] {
        let folder = multihop_fuzz::folder(&[("p/paper.toml", paper), ("p/claims.csv", claims)]);
        if let Err(error) = Paper::read_with_rubric(folder.path(), "p") {
            assert_eq!(error.status(), 2);
        }
    }
    let text = String::from_utf8_lossy(data);
    let [formula, at, stated] = [0, 1, 2].map(|line| text.lines().nth(line).unwrap_or("").into());
    if !multihop_fuzz::may_name_a_file(&text)
        && let Err(why) = judge(&Claim { formula, at, stated, ..Claim::default() }, &Sources::new())
    {
        assert!(!why.is_empty());
    }
});
