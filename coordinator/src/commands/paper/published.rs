//! The figures of Sauvey and Sauer, Algorithms 13(5):112, 2020, and what computes each.

use flowshop::{Priority, TieBreak};

/// Table 2, a line per class.
pub(super) const TIE_ORDERS: [&str; 12] = [
    "1 8 2 2 1 1 2 4 1 1",
    "1 4 1 2 1 1 1 1 1 6",
    "1 1 2 1 1 1 2 1 4 2",
    "16 16 16 384 16 96 2304 64 64 64",
    "16 4 32 4 16 4 48 4 16 8",
    "8 1 8 16 4 4 2 64 1 2",
    "1.2e10 8.8e5 2.8e7 147456 524288 4.7e6 3.4e8 512 73728 73728",
    "16384 55296 384 9216 24576 55296 9216 4096 18432 7.1e6",
    "2048 16 512 12288 1024 512 48 3072 192 32",
    "4.3e16 6.5e16 8.9e13 1.8e16 2.0e14 2.2e16 2.2e13 2.3e18 9.6e16 7.2e15",
    "4.0e15 3.5e11 2.4e15 5.2e11 2.2e16 5.2e11 2.5e13 5.8e10 3.6e9 5.7e12",
    "1.0e72 6.0e68 4.3e76 6.1e72 2.9e65 1.2e73 1.7e69 2.8e69 1.9e70 1.2e70",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heuristic {
    Neh(Priority, TieBreak),
    Ss1,
    Ss2 { keep: usize },
}

/// A column of mean deviations, in hundredths of a percent: the twelve classes, then their mean.
pub(super) struct Column {
    pub(super) heading: &'static str,
    pub(super) heuristic: Heuristic,
    pub(super) deviations: Option<[u16; 13]>,
}

const fn column(heading: &'static str, heuristic: Heuristic, deviations: [u16; 13]) -> Column {
    Column { heading, heuristic, deviations: Some(deviations) }
}

const fn total(tie_break: TieBreak) -> Heuristic {
    Heuristic::Neh(Priority::Total, tie_break)
}

const NEH: Column = column(
    "NEH",
    total(TieBreak::First),
    [311, 450, 376, 52, 366, 639, 44, 200, 527, 114, 346, 165, 299],
);
const SS1: Column = column(
    "NEH-SS1",
    Heuristic::Ss1,
    [302, 450, 376, 27, 291, 594, 32, 181, 495, 99, 326, 148, 277],
);
const SS2_3: Column = column(
    "NEH-SS2(3)",
    Heuristic::Ss2 { keep: 3 },
    [258, 361, 314, 27, 253, 578, 27, 143, 447, 87, 283, 133, 242],
);

#[rustfmt::skip]
pub(super) const TABLES: [(u8, &str, &[Column]); 3] = [
    (3, "Table 3. SS1: all tie orders up to 50 jobs, then 4, and 3 at 500 jobs.", &[NEH, SS1]),
    (4, "Table 4. SS2 on the same orders.", &[
        NEH,
        SS1,
        column("NEH-SS2(2)", Heuristic::Ss2 { keep: 2 }, [258, 361, 314, 27, 253, 578, 27, 142, 461, 90, 280, 131, 243]),
        SS2_3,
        column("NEH-SS2(5)", Heuristic::Ss2 { keep: 5 }, [240, 361, 314, 26, 260, 573, 29, 149, 463, 96, 294, 140, 246]),
    ]),
    (5, "Table 5. Other heuristics. The paper's NEHLJP1 is what the ff rule gives, and its NEHFF what ljp gives.", &[
        column("NEH", total(TieBreak::First), [330, 460, 373, 73, 507, 665, 53, 221, 534, 126, 441, 207, 332]),
        column("NEH-D", total(TieBreak::Dong), [248, 413, 370, 73, 480, 624, 49, 196, 501, 101, 388, 170, 301]),
        column("NEHKK1", total(TieBreak::Kk1), [273, 431, 341, 59, 487, 641, 40, 177, 528, 117, 417, 202, 309]),
        column("NEHKK2", total(TieBreak::Kk2), [265, 431, 341, 66, 483, 637, 42, 186, 530, 112, 424, 200, 310]),
        column("NEHLJP1", total(TieBreak::Ff), [229, 415, 330, 92, 515, 621, 42, 217, 502, 97, 407, 176, 304]),
        column("NEHFF", total(TieBreak::Ljp), [236, 473, 334, 56, 469, 611, 36, 162, 509, 93, 378, 171, 294]),
        SS2_3,
        Column { heading: "skew+ljp", heuristic: Heuristic::Neh(Priority::Skew, TieBreak::Ljp), deviations: None },
    ]),
];
