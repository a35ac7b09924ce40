//! Mutable scopes, globals, forms and doubts.

use rand::{RngExt, SeedableRng};

use super::*;

use crate::trace::script::UNBOUND;

const FORMAT_2: &str = include_str!("../../../tests/traces/format-2.trace");

fn read_with(text: &str, globals: Globals) -> Loaded {
    load(input("t", text), globals).unwrap()
}

/// How many lookups find a local, a global, and nothing.
fn outcomes(script: &Script) -> [usize; 3] {
    let outcome = |call: &Call| match call {
        Call::Lookup(..) => Some(0),
        Call::Outer(_, var) => Some(1 + usize::from(var.slot == UNBOUND)),
        _ => None,
    };
    [0, 1, 2].map(|wanted| script.calls.iter().filter(|call| outcome(call) == Some(wanted)).count())
}

#[test]
fn format_2_stays_readable() {
    for (globals, expected) in [(Globals::Table, [5, 2, 2]), (Globals::Env, [7, 0, 2])] {
        let loaded = read_with(FORMAT_2, globals);
        assert_eq!((loaded.scripts.len(), loaded.globals, &loaded.notes), (2, Some(globals), &vec![]));
        loaded.scripts.iter().for_each(|(_, script)| assert_eq!(outcomes(script), expected));
        replays_everywhere(&loaded);
    }
}

#[test]
fn the_traces_in_the_manual_load() {
    let blocks = include_str!("../../../docs/traces.md").split("```text\n").skip(1);
    let loaded: Vec<_> = blocks.map(|block| read(block.split("```").next().unwrap()).unwrap()).collect();
    assert_eq!(
        loaded.iter().map(|loaded| outcomes(&loaded.scripts[0].1)).collect::<Vec<_>>(),
        [[1, 1, 1], [2, 0, 0]]
    );
}

#[test]
fn equivalent_printings_give_the_same_calls() {
    let calls = |start: &str, globals| {
        let text = format!("envtrace 2\nnew g\n{start}lookup s a\nlookup s y\nlookup s z\ndrop s\ndrop g\n");
        let script = read_with(&text, globals).scripts.remove(0).1;
        format!("{:?} {:?} {:?}", script.calls, script.lists.all, script.globals)
    };
    for globals in [Globals::Table, Globals::Env] {
        assert_eq!(
            calls("add g a b c\nscope s g\nadd s x y\n", globals),
            calls("add g a\nadd g\nadd g b\nadd g c\nscope s g\nadd s x\nadd s y\n", globals)
        );
    }
}

#[test]
fn a_scope_sees_later_names_and_a_copy_made_before_any_does_not() {
    let found = |verb: &str| {
        let text = format!(
            "envtrace 2\nnew g\nscope a g\n{verb} b a\nadd a x\nlookup b x\ndrop b\ndrop a\ndrop g\n"
        );
        outcomes(&read(text).unwrap().scripts[0].1)
    };
    assert_eq!([found("scope"), found("copy")], [[1, 0, 0], [0, 0, 1]]);
}

#[test]
fn a_closure_that_finds_more_than_it_captured_cannot_restrict() {
    let loaded = read("envtrace 2\nnew 1\nadd 1 x y\ncapture 2 1 x\nlookup 2 y\ndrop 2\ndrop 1\n").unwrap();
    assert!(matches!(loaded.scripts[..], [(Capture::Linked, _)]));
    assert!(loaded.notes[0].contains("finds `y`"), "{:?}", loaded.notes);
}

/// Any lines at all on live environments make a trace of format 2.
#[test]
fn random_traces_replay_under_every_strategy() {
    let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(2);
    for case in 0..12 {
        let (mut text, mut live) = ("envtrace 2\nnew 0\nadd 0 v0\n".to_owned(), vec![0]);
        for id in 1..150 {
            let place = rng.random_range(0..live.len());
            let (env, name) = (live[place], rng.random_range(0..9));
            let names = |count: u32| (0..count).map(|i| format!(" v{}", (name + i) % 9)).collect::<String>();
            let line = match rng.random_range(0..9) {
                0 | 1 => format!("scope {id} {env}"),
                2 => format!("copy {id} {env}"),
                3 => format!("capture {id} {env}{}", names(if case % 4 == 0 { 3 } else { 9 })),
                4 | 5 => format!("add {env}{}", names(rng.random_range(0..4))),
                6 if live.len() > 1 => format!("drop {}", live.swap_remove(place)),
                _ => format!("lookup {env} v{name}"),
            };
            live.extend(["scope", "copy", "capture"].iter().any(|verb| line.starts_with(verb)).then_some(id));
            writeln!(text, "{line}").unwrap();
        }
        let loaded = read_with(&text, if case % 2 == 0 { Globals::Table } else { Globals::Env });
        if case % 4 != 0 {
            assert_eq!(loaded.scripts.len(), 2, "{text}");
            replays_everywhere(&loaded);
        }
        check::<List>(&loaded.scripts[0].1).expect(&text);
    }
}

#[test]
fn what_cannot_sit_inside_a_value_is_not_measured_there() {
    fn forms<R: Keyed>(text: &str, values: Values) -> Vec<Form> {
        let script = read(text).unwrap().scripts.pop().unwrap().1;
        let setting = Setting { values, ..Setting::default() };
        Replayer::of::<R>().prepare(&script, setting, None).typed.forms(&script, values.enum_bytes())
    }
    let large = Values::Enum(Size::Medium);
    assert_eq!(forms::<List>(ADDER, large), [Form::Direct]);
    assert_eq!(forms::<AsIs<Flat>>(ADDER, large), [Form::Packed, Form::Counted]);
    assert_eq!(forms::<AsIs<Vector>>(ADDER, large), [Form::ClosuresCounted, Form::Counted]);
    assert_eq!(forms::<AsIs<Vector>>(&calls(2, true), large), [Form::Counted]);
    assert_eq!(forms::<AsIs<Vector>>(ADDER, Values::Word), [Form::Direct]);
}

#[test]
fn contexts_keep_only_what_closures_capture() {
    let closures: String =
        (0..100).map(|i| format!("new e\nadd e a b c d e f g h\ncapture c{i} e a\ndrop e\n")).collect();
    let drops: String = (0..100).map(|i| format!("lookup c{i} a\ndrop c{i}\n")).collect();
    let script = read(format!("envtrace 1\n{closures}{drops}")).unwrap().scripts.remove(0).1;
    assert!(check::<AsIs<Contexts>>(&script).unwrap() < 100 * 8 * size_of::<Value>() as u64);
}

#[test]
fn larger_values_and_strings_take_more_bytes() {
    let script = read(calls(1, true)).unwrap().scripts.remove(0).1;
    let peak = |values, keys| {
        let setting = Setting { values, naming: Naming { keys, ..Naming::default() } };
        Replayer::of::<List>().prepare(&script, setting, None).check(&script, Allowance::ANY).unwrap().peak
    };
    let [small, large] = [Size::Small, Size::Large].map(|size| peak(Values::Enum(size), Keys::Interned));
    assert_eq!(large - small, 2 * (64 - 16));
    assert!(peak(Values::Word, Keys::String) > peak(Values::Word, Keys::Interned));
}

#[test]
fn a_short_or_wrongly_made_trace_is_doubted() {
    let doubts = |call: &str, times: usize| {
        read(format!("envtrace 1\nnew 0\nadd 0 x\n{}drop 0\n", call.repeat(times))).unwrap().warnings
    };
    let good = "copy 1 0\nadd 1 y\ncopy 2 1\ncapture 3 2 x y\ndrop 3\ndrop 2\ndrop 1\n";
    assert_eq!(doubts(good, 2000), [""; 0]);
    for (call, times, expected) in [
        (good.to_owned(), 1, "too short"),
        (good.replace("add 1 y", "add 1 x").replace(" x y", " x"), 2000, "Every binder has one name"),
        (good.replace(" x y", " x x"), 2000, "repeats a name"),
        (good.replace("copy 2 1", "capture 2 1 x y"), 2000, "but for a call"),
    ] {
        let doubts = doubts(&call, times);
        assert!(doubts.len() == 1 && doubts[0].contains(expected), "{doubts:?}");
    }
}
