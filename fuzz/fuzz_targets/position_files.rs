// SPDX-License-Identifier: GPL-2.0-or-later

//! Any bytes, as a file of positions.

#![no_main]

use multihop_study::input::{Coordinates, read_positions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = multihop_fuzz::file(data);
    for coordinates in [None, Some(Coordinates::Degrees)] {
        match read_positions(file.path(), 50, coordinates) {
            Ok(read) => {
                assert!(
                    read.points.len() <= 50 && [0, read.points.len()].contains(&read.ids.len())
                );
                assert!(read.points.as_flattened().iter().all(|it| it.is_finite()));
            }
            Err(error) => assert_eq!(error.status(), 2),
        }
    }
});
