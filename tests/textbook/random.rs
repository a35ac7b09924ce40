//! The machines against one another, on seeded random terms.

use super::generator::Generator;
use super::{CONCRETE, covers, value};
use crate::common::{GLOBALS, envbench, listed};

#[test]
fn the_machines_agree_under_every_strategy() {
    for (seed, env) in (0..).zip(listed("strategy")) {
        // Strategies come in pairs, so each capture policy meets both modes.
        let globals = GLOBALS[seed as usize / 2 % 2];
        let (definitions, terms) = Generator::new(seed, false).program(20);
        let program = format!("{definitions}(list {})", terms.join("\n"));
        let options = ["--env", &env, "--globals", globals, "--collect-every", "50"];
        let expected = envbench(&[&["run", "-e", &program], &options[..]].concat()).ok();
        for machine in CONCRETE {
            let found = value(machine, &program, &options);
            assert_eq!(found, expected.trim_end(), "{machine} {options:?}\n{program}");
        }
    }
}

#[test]
fn abstract_covers_the_concrete_answer() {
    for (seed, env) in (100..).zip(listed("strategy")) {
        let (definitions, terms) = Generator::new(seed, true).program(3);
        for (term, globals) in terms.iter().zip(GLOBALS.into_iter().cycle()) {
            let (program, options) = (format!("{definitions}{term}"), ["--env", &env, "--globals", globals]);
            let expected = envbench(&["run", "-e", &program]).ok();
            assert_eq!(value("cesk-star", &program, &options), expected.trim_end(), "{program}");
            let answers = value("abstract", &program, &options);
            assert!(covers(&answers, expected.trim_end()), "{answers} lacks {expected}{program}");
        }
    }
}
