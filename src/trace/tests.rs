//! Loading, replaying and recording.

mod format_2;

use std::fmt::Write as _;
use std::io::{Cursor, Write as _};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::load::Loaded;
use super::*;
use crate::cek::{self, Options, Runner};
use crate::env::parts::key::{AsIs, Keyed};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::Capture;
use crate::env::{
    Contexts, Costs, Env, Flat, Growth, Info, List, ListEnv, MutHash, Representation, Slot, Var, Vector,
};
use crate::error::Result;
use crate::meter::{Counts, Meter};
use crate::runtime::{Console, Value};
use crate::syntax::{self, Globals, Source};

const ADDER: &str = include_str!("../../tests/traces/adder.trace");
const FORMAT_1: &str = include_str!("../../tests/traces/format-1.trace");

fn input(name: &str, bytes: impl Into<Vec<u8>>) -> Input {
    Input::new(name.into(), Box::new(Cursor::new(bytes.into())))
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<Loaded> {
    load(input("t", bytes), Globals::Table)
}

fn gzip(text: &str) -> Vec<u8> {
    let mut out = GzEncoder::new(Vec::new(), Compression::fast());
    out.write_all(text.as_bytes()).unwrap();
    out.finish().unwrap()
}

fn counts(loaded: &Loaded) -> Vec<Counts> {
    loaded.scripts.iter().map(|(_, script)| script.counts).collect()
}

fn check<R: Keyed>(script: &Script) -> std::result::Result<u64, Unfinished> {
    Replayer::of::<R>()
        .prepare(script, Setting::default(), None)
        .check(script, Allowance::ANY)
        .map(|bytes| bytes.peak)
}

/// In every setting and form, under a representation for each path of the replay's code. `tests/trace.rs` tries the
/// others, on the library's copy of their code: compiling them all again here would double the build.
#[track_caller]
fn replays_everywhere(loaded: &Loaded) {
    let replayers = [
        Replayer::of::<List>(),
        Replayer::of::<MutHash>(),
        Replayer::of::<AsIs<Vector>>(),
        Replayer::of::<AsIs<Flat>>(),
        Replayer::of::<AsIs<Contexts>>(),
    ];
    let namings = [Keys::Interned, Keys::String]
        .map(|keys| [Hasher::Fast, Hasher::Sip].map(|hasher| Naming { keys, hasher }));
    let enums = [Size::Small, Size::Medium, Size::Large].map(Values::Enum);
    for values in [Values::Word, Values::Rc].into_iter().chain(enums) {
        for setting in namings.concat().into_iter().map(|naming| Setting { values, naming }) {
            for ((_, script), (number, replayer)) in loaded
                .scripts
                .iter()
                .flat_map(|script| std::iter::repeat(script).zip(replayers.iter().enumerate()))
            {
                let mut replay = replayer.prepare(script, setting, None);
                for form in replay.typed.forms(script, setting.compiled().values.enum_bytes()) {
                    replay.form = form;
                    let case = format!("replayer {number}, {setting:?}, {form:?}");
                    replay.check(script, Allowance::ANY).expect(&case);
                    replay.time(script, Allowance::ANY).expect(&case);
                }
            }
        }
    }
}

#[test]
fn a_capture_is_a_copy_or_a_restrict() {
    let loaded = read(ADDER).unwrap();
    let linked = Counts { copy: 2, add: 2, lookup: 2, restrict: 0 };
    assert_eq!(counts(&loaded), [linked, Counts { copy: 1, restrict: 1, ..linked }]);
    assert_eq!((&loaded.notes, &loaded.undropped), (&vec![], &None));
    for ((_, script), (slot, n)) in loaded.scripts.iter().zip([(1, 3), (0, 2)]) {
        assert!(matches!(script.calls[3], Call::Extended { .. }), "{:?}", script.calls);
        assert!(matches!(script.calls[6], Call::Lookup(_, var) if var.slot == Slot(slot)));
        assert_eq!((script.profile.n.max, script.profile.m.max, script.profile.depth.max), (n, 1, 1));
    }
}

#[test]
fn format_1_stays_readable() {
    let loaded = read(FORMAT_1).unwrap();
    assert_eq!(counts(&loaded)[1], Counts { copy: 2, add: 5, lookup: 7, restrict: 2 });
    assert_eq!((&loaded.notes, &loaded.undropped), (&vec![], &None));
    replays_everywhere(&loaded);
}

#[test]
fn every_spelling_of_a_trace_reads_alike() {
    let utf16: Vec<u8> = format!("\u{feff}{ADDER}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (first, second) = ADDER.split_at(100);
    let spellings = [
        ADDER.replace('\n', "\r\n").into(),
        ADDER.replace('\n', "\r").into(),
        ADDER.replace('\n', " \n\n\t").replace(' ', " \t").into(),
        ADDER.trim_end().into(),
        format!("\u{feff}\n# a comment\n{ADDER}").into(),
        utf16,
        gzip(&format!("\u{feff}{ADDER}")),
        [gzip(first), gzip(second)].concat(),
        [b"# caf\xe9\n", ADDER.as_bytes()].concat(),
        [gzip(ADDER), vec![0]].concat(),
        [gzip(first), vec![0; 512], gzip(second), vec![0; 100_000]].concat(),
    ];
    for (i, bytes) in spellings.into_iter().enumerate() {
        assert!(input("t", bytes.clone()).is_trace, "{i}");
        let loaded = read(bytes).unwrap();
        assert_eq!((counts(&loaded), loaded.notes), (counts(&read(ADDER).unwrap()), vec![]), "{i}");
    }
}

#[test]
fn a_program_is_no_trace() {
    for text in ["(define envtrace 1)", "#!/usr/bin/env scheme\n(display 1)", "#| envtrace 1 |#", ""] {
        let input = input("t", text);
        assert!(!input.is_trace, "{text}");
        assert_eq!(input.into_source().unwrap().text.trim().is_empty(), text.is_empty());
    }
    assert!(input("headless.trace.gz", "add 1 x").is_trace);
}

#[test]
fn faults_name_their_line_and_cause() {
    let fault = |text: &str| read(text).err().expect(text).to_string();
    for (lines, expected) in [
        ("lookup 9 x\n", "t:4: environment `9` was never made"),
        ("drop 1\r\n\r\ndrop 1\r\n", "t:6: environment `1` was never made, or has been dropped"),
        ("copy 1 1\n", "t:4: environment `1` is still in use"),
        ("lookup 1 y\n", "t:4: `y` is not bound"),
        ("capture 2 1 y\n", "t:4: `y` is not bound"),
        ("copy 2 1\nadd 2 y\nlookup 1 y\nnonsense\n", "t:6: `y` is not bound"),
        ("lookup 1\n", "t:4: wrong number of fields: expected `lookup ID NAME`"),
        ("set\u{1b} 1 x\n", "t:4: unknown operation `set\u{fffd}`"),
    ] {
        let message = fault(&format!("envtrace 1\nnew 1\nadd 1 x\n{lines}"));
        assert!(message.starts_with(expected), "{message}");
    }
    for (text, expected) in [
        ("", "t:1: expected the header"),
        ("\nnew 1\n", "t:2: expected the header"),
        ("envtrace 2\nnew a\nassign a x\n", "t:3: `assign` is an operation of format 3"),
        ("envtrace 4\n", "t:1: trace format 4 is unknown"),
        (
            "envtrace 1\nnew 1\nscope 2 1\n",
            "t:3: unknown operation `scope` in format 1: start the trace with",
        ),
        ("envtrace 2\nnew 1\nscope 2 3\n", "t:3: environment `3` was never made"),
        ("envtrace 1\nnew 1\ndrop 1\n", "t has no operations"),
    ] {
        assert!(fault(text).starts_with(expected), "{}", fault(text));
    }
}

#[test]
fn a_trace_cut_anywhere_is_used_with_a_note() {
    let start = FORMAT_1.find("lookup").unwrap();
    for end in start..FORMAT_1.trim_end().len() {
        let bytes = &FORMAT_1.as_bytes()[..end];
        let loaded = read(bytes).unwrap_or_else(|error| panic!("at {end}: {error}"));
        let note = if bytes.ends_with(b"\n") { "never dropped" } else { "cut off" };
        assert!(loaded.notes.iter().chain(&loaded.undropped).any(|said| said.contains(note)), "at {end}");
        loaded
            .scripts
            .iter()
            .for_each(|(_, script)| assert!(check::<AsIs<Vector>>(script).is_ok(), "at {end}"));
    }
}

/// A loop of `calls` calls, each with an environment of its own.
fn calls(calls: usize, dropped: bool) -> String {
    (1..=calls).fold("envtrace 1\nnew 0\nadd 0 f\n".to_owned(), |mut text, id| {
        writeln!(text, "copy {id} 0\nadd {id} x\nlookup {id} f").unwrap();
        if dropped {
            writeln!(text, "drop {id}").unwrap();
        }
        text
    })
}

#[test]
fn a_cut_gzip_is_used_and_a_damaged_one_is_refused() {
    for size in [100, 5000] {
        let mut bytes = gzip(&calls(size, true));
        let cut = read(&bytes[..bytes.len() / 2]).unwrap();
        assert!(cut.notes[0].contains("compressed trace is cut off"), "{:?}", cut.notes);
        assert!((size / 4..size).contains(&(counts(&cut)[0].lookup as usize)));
        let checksum = bytes.len() - 6;
        bytes[checksum] ^= 1;
        assert!(read(bytes).err().unwrap().to_string().contains("cannot read it"));
    }
}

#[test]
fn a_trace_without_drops_is_no_leak() {
    let [without, with] = [false, true].map(|dropped| read(calls(1000, dropped)).unwrap());
    assert!(without.undropped.as_ref().unwrap().contains("dropped after its last use"));
    assert!(with.undropped.as_ref().unwrap().contains("1 of the trace's 1001"));
    assert_eq!(check::<List>(&without.scripts[0].1), check::<List>(&with.scripts[0].1));
}

/// A tree-walker's 600 calls, each a scope inside `parent(id)` that binds `name(id)`.
fn scopes(parent: fn(usize) -> usize, name: fn(usize) -> usize, is_dropped: fn(usize) -> bool) -> Loaded {
    let calls =
        (1..=600).map(|id| format!("scope {id} {}\nadd {id} v{}\nlookup {id} f\n", parent(id), name(id)));
    let drops = (1..=600).filter(|id| is_dropped(*id)).map(|id| format!("drop {id}\n"));
    read(format!("envtrace 3\nnew 0\nadd 0 f\n{}", calls.chain(drops).collect::<String>())).unwrap()
}

#[test]
fn only_like_scopes_deep_inside_one_another_show_dynamic_scope() {
    let is_dynamic = |parent, name| scopes(parent, name, |_| true).has_dynamic_scope;
    // A recursion, and one through a block and a second function.
    assert!(is_dynamic(|id| id - 1, |_| 0) && is_dynamic(|id| id - 1, |id| id % 3));
    // Calls side by side, a long run of `let`s, and a name that is hidden a few times.
    assert!(!is_dynamic(|_| 0, |_| 0) && !is_dynamic(|id| id - 1, |id| id));
    assert!(!is_dynamic(|id| if id % 5 == 0 { 0 } else { id - 1 }, |_| 0));
}

#[test]
fn many_scopes_that_are_never_freed_are_warned_of_if_others_are() {
    let warnings = |is_dropped| scopes(|_| 0, |_| 0, is_dropped).warnings.concat();
    assert!(warnings(|id| id % 4 > 0).contains("150 of the trace's 600 inner scopes are never freed"));
    assert!(!warnings(|id| id > 5).contains("never freed") && !warnings(|_| false).contains("never freed"));
}

#[test]
fn without_captures_nothing_is_restricted() {
    let loaded = read(calls(2, true)).unwrap();
    assert!(matches!(loaded.scripts[..], [(Capture::Linked, _)]));
    assert!(loaded.notes.concat().contains("no `capture` lines"));
}

#[test]
fn loading_does_not_pay_for_each_binding_of_each_copy() {
    let bytes = |names: usize| {
        let frame: String = (0..names).map(|name| format!(" g{name}")).collect();
        let text = calls(5000, true).replace("add 0 f", &format!("add 0 f{frame}"));
        let meter = Meter::start();
        read(text).unwrap();
        meter.read().allocated_bytes
    };
    assert!(bytes(5000) < 3 * bytes(50));
}

#[test]
fn loading_many_live_environments_takes_little_for_each() {
    let frame: String = (0..300).map(|name| format!(" g{name}")).collect();
    let drops: String = (0..=5000).map(|id| format!("drop {id}\n")).collect();
    let text = calls(5000, false).replace("add 0 f", &format!("add 0 f{frame}")) + &drops;
    let meter = Meter::start();
    read(text).unwrap();
    let each = meter.read().allocated_bytes / 5000;
    assert!(each < 700, "{each} bytes, freed ones included");
}

#[test]
fn a_name_for_each_binding_outlasts_the_remembered_shapes() {
    let name = |i| format!(" v{i}");
    let frames: String = (0..70)
        .map(|i| format!("add 0{}\n", (i * 1000..i * 1000 + 1000).map(name).collect::<String>()))
        .collect();
    let loaded = read(format!("envtrace 1\nnew 0\n{frames}lookup 0 v5\nlookup 0 v69999\ndrop 0\n")).unwrap();
    assert_eq!(loaded.scripts[0].1.profile.depth.max, 69_994);
    check::<List>(&loaded.scripts[0].1).unwrap();
}

#[test]
fn the_check_finds_a_wrong_binding() {
    /// Keeps the first binding of a name, instead of the newest.
    struct Stale<V>(ListEnv<V>);
    impl<V: Clone> Env<V> for Stale<V> {
        fn empty() -> Self {
            Self(Env::empty())
        }
        fn copy(&self) -> Self {
            Self(self.0.copy())
        }
        fn add(&mut self, var: Var, value: V) {
            self.0.add(var, self.lookup(var).unwrap_or(value));
        }
        fn lookup(&self, var: Var) -> Option<V> {
            self.0.lookup(var)
        }
        fn restrict(&self, keep: &[Var]) -> Self {
            Self(self.0.restrict(keep))
        }
        fn for_each_value(&self, f: impl FnMut(&V)) {
            self.0.for_each_value(f);
        }
    }
    impl Representation for Stale<()> {
        type Env<V: Clone + 'static> = Stale<V>;
        const INFO: Info = Info::new(
            "stale",
            "",
            Costs::new(Growth::Linear, Growth::Linear, Growth::Linear, Growth::Linear),
        );
    }
    assert_eq!(
        check::<AsIs<Stale<()>>>(&read(FORMAT_1).unwrap().scripts[0].1),
        Err(Unfinished::WrongBinding)
    );
}

/// Has hidden names, a name that only hygiene tells from another, and names that are no tokens.
const PROGRAM: &str = "
    (define-syntax either (syntax-rules () ((_ a b) (let ((t a)) (if t t b)))))
    (define (adder |a b| a_b ||) (lambda (t) (let ((t (+ t 1))) (either #f (+ t |a b| a_b ||)))))
    (define (sum n) (if (= n 0) 0 (+ ((adder n 1 2) n) (sum (- n 1)))))
    (display (map sum '(3 20)))";

#[test]
fn a_written_recording_replays_the_calls_of_the_machine() {
    let program = cek::load(&[Source::new("test", PROGRAM)]).unwrap();
    let options = Options { console: Console::without_input(), ..Options::default() };
    for globals in [Globals::Table, Globals::Env] {
        let resolved = [Capture::Linked, Capture::Restrict].map(|c| syntax::resolve(&program, c, globals));
        let (outcome, mut trace, cut) =
            record(usize::MAX, |_| cek::run::<Recorder<Value>>(&resolved[1], &options));
        assert_eq!((outcome.unwrap().output, cut), (b"(24 500)".to_vec(), false));
        let mut text = Vec::new();
        trace.spell(&resolved[1].spellings());
        write::write(&trace, &mut text).unwrap();
        let loaded = read(text).unwrap();
        let run = |program| {
            (Runner::of::<ListEnv<Value>>().profile)(program, &options).unwrap().stats.unwrap().counts
        };
        assert_eq!(counts(&loaded), resolved.each_ref().map(run));
        assert_eq!((&loaded.notes, &loaded.undropped), (&vec![], &None));
        for (capture, script) in &loaded.scripts {
            assert_eq!(script.checksum, trace.script(*capture).checksum);
        }
        replays_everywhere(&loaded);
    }
}
