// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as a table of links.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match multihop_study::input::read_links(multihop_fuzz::file(data).path(), 50) {
        Ok(table) => {
            assert!(table.ids.len() <= 50);
            for link in table.links {
                assert!(
                    link.from != link.to && (link.from.max(link.to) as usize) < table.ids.len()
                );
                assert!(link.delivery > 0.0 && link.delivery <= 1.0);
            }
        }
        Err(error) => assert_eq!(error.status(), 2),
    }
});
