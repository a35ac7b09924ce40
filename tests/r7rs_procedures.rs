//! The standard procedures and the SRFIs. Guile confirms the expectations: `cargo test r7rs_procedures:: -- --ignored`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::{Ran, command, envbench, finish};

/// Runs `checks` in an empty folder, and requires an `ok` from every one.
fn assert_checks_pass(mut scheme: Command, checks: &str) {
    let folder = tempfile::tempdir().unwrap();
    let program = [include_str!("r7rs_procedures/check.scm"), checks].concat();
    std::fs::write(folder.path().join("checks.scm"), program).unwrap();
    let output = finish(scheme.arg("checks.scm").current_dir(&folder).env("PROBE", "a=b"), b"").ok();
    let failures: Vec<_> = output.lines().filter(|line| *line != "ok").collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    let count: usize =
        ["\n(is ", "\n(near ", "\n(fails "].iter().map(|start| checks.matches(start).count()).sum();
    assert_eq!(output.lines().count(), count);
}

fn run(options: &[&str]) -> Command {
    let mut run = command();
    run.arg("run").args(options);
    run
}

fn guile() -> Command {
    let mut guile = Command::new("guile");
    guile.args(["--r7rs", "--no-auto-compile"]).env("LC_ALL", "C.UTF-8");
    guile
}

fn eval(expression: &str) -> Ran {
    envbench(&["run", "-e", expression])
}

macro_rules! sections {
    ($($section:ident),*) => {$(
        mod $section {
            use super::*;

            const CHECKS: &str = include_str!(concat!("r7rs_procedures/", stringify!($section), ".scm"));

            #[test]
            fn holds() {
                assert_checks_pass(run(&[]), CHECKS);
                assert_checks_pass(run(&["--collect-every", "7"]), CHECKS);
            }

            #[test]
            #[ignore = "needs Guile"]
            fn holds_in_guile() {
                assert_checks_pass(guile(), CHECKS);
            }
        }
    )*};
}

sections!(equivalence, numbers, lists, text, vectors, control, exceptions, ports, srfi_1, srfi_69);

const LONG_LISTS: &str = include_str!("r7rs_procedures/long-lists.scm");

#[test]
fn long_lists() {
    assert_checks_pass(run(&[]), LONG_LISTS);
}

#[test]
#[ignore = "needs Guile"]
fn long_lists_in_guile() {
    assert_checks_pass(guile(), LONG_LISTS);
}

#[test]
fn names_beyond_r7rs() {
    assert_checks_pass(run(&[]), include_str!("r7rs_procedures/beyond-r7rs.scm"));
}

#[test]
fn cycles_depth_and_open_choices() {
    assert_checks_pass(run(&[]), include_str!("r7rs_procedures/beyond-guile.scm"));
}

#[test]
fn every_library_exports_its_procedures() {
    for paragraph in include_str!("r7rs_procedures/names.txt").split("\n\n") {
        let (library, names) = paragraph.split_once('\n').unwrap();
        let program = format!(
            "(import (prefix (scheme base) b:) (only {library} {names}))
             (b:memq #f (b:map b:procedure? (b:list {names})))"
        );
        assert_eq!(eval(&program).ok(), "#f\n", "{library}");
    }
}

#[test]
fn what_is_left_out_says_so() {
    for call in ["(sqrt -1)", "(log -1)", "(asin 2)", "(expt -8 1/3)", "(make-polar 1 2)"] {
        eval(call).fails(1, &["complex numbers are not supported"]);
    }
    for call in ["(eval 1 2)", "(interaction-environment)", "(load (list))"] {
        eval(call).fails(1, &["not supported"]);
    }
}

#[test]
fn errors_name_the_procedure_and_the_value() {
    eval("(string-length 'abc)").fails(1, &["string-length: expected a string, but got abc"]);
    eval("(vector-ref (vector 1 2) 7)").fails(1, &["vector-ref: index out of range for length 2: 7"]);
    eval("(for-each + '(1) 5)").fails(1, &["for-each: expected a list", "5"]);
    eval("(parameterize ((list 1)) 0)").fails(1, &["parameterize: expected a parameter"]);
    eval("(error \"no good:\" \"s\" '(1))").fails(1, &["no good: \"s\" (1)"]);
    eval("(with-exception-handler list (lambda () (raise 'oops)))").fails(1, &["handler returned", "oops"]);
}

#[test]
fn errors_cut_long_values() {
    for value in
        ["(make-vector 99999 0)", "(make-string 99999)", "(make-bytevector 99999)", "(expt 2 9999999)"]
    {
        let ran = eval(&format!("(car {value})"));
        ran.fails(1, &["car: expected a pair"]);
        assert!(ran.stderr.len() < 1000, "{}", ran.stderr);
    }
}

#[test]
fn huge_requests_are_refused() {
    for make in ["make-vector", "make-string", "make-list", "make-bytevector", "expt 3", "expt 2/3"] {
        eval(&format!("(guard (e (#t 0)) ({make} 100000000000))")).fails(1, &["memory limit"]);
    }
    eval("(gcd (expt 2 4000000) (- (expt 2 5000000) (expt 2 3000000)))").fails(1, &["limit", "gcd"]);
    for growth in [
        "(do ((s \"a\" (string-append s s))) (#f))",
        "(do ((p (open-output-string)) (s (make-string 9999))) (#f) (write-string s p))",
    ] {
        envbench(&["run", "--max-memory", "4M", "-e", growth]).fails(1, &["memory limit of 4 MiB"]);
    }
}

#[test]
fn dropped_string_ports_are_collected() {
    let program = "(do ((i 0 (+ i 1)) (b (make-bytevector 100000))) ((= i 1000) i)
                     (write-bytevector b (open-output-bytevector)))";
    assert_eq!(envbench(&["run", "--max-memory", "16M", "-e", program]).ok(), "1000\n");
}

#[test]
fn exit_unwinds_and_emergency_exit_does_not() {
    for (call, status, output) in [
        ("(exit)", 0, "in out"),
        ("(exit #f)", 1, "in out"),
        ("(exit 7)", 7, "in out"),
        ("(emergency-exit 3)", 3, "in"),
    ] {
        let ran = eval(&format!(
            r#"(dynamic-wind (lambda () (display "in")) (lambda () {call}) (lambda () (display " out")))"#
        ));
        assert_eq!((ran.status, ran.stdout.as_str()), (Some(status), output));
    }
}

#[test]
fn an_unclosed_file_is_written_however_the_program_ends() {
    for end in ["0", "(exit 2)", "(car 0)"] {
        let folder = tempfile::tempdir().unwrap();
        finish(
            run(&["-e", &format!("(write 'kept (open-output-file \"f\")) {end}")]).current_dir(&folder),
            b"",
        );
        assert_eq!(std::fs::read_to_string(folder.path().join("f")).unwrap(), "kept");
    }
}

#[test]
fn data_are_read_in_any_common_encoding() {
    let text = "\u{feff}(café\r\n 1)\r\n2";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = tempfile::tempdir().unwrap();
    let program = "(define (both) (let* ((a (read)) (b (read))) (list a b (eof-object? (read)))))
                   (list (both) (with-input-from-file \"data\" both))";
    for bytes in [text.as_bytes(), &utf16, b"(caf\xc3\xa9 ; \xe9\r 1)\r2"] {
        std::fs::write(folder.path().join("data"), bytes).unwrap();
        let output = finish(run(&["-e", program]).current_dir(&folder), bytes).ok();
        assert_eq!(output, "(((café 1) 2 #t) ((café 1) 2 #t))\n");
    }
    for reader in ["read", "read-line", "read-char"] {
        let program = format!("(do () ((eof-object? ({reader}))))");
        finish(&mut run(&["-e", &program]), b"1\n2\n\"caf\xe9\"\n")
            .fails(1, &["line 3", "save the file as UTF-8"]);
    }
}

#[test]
fn an_overlong_line_is_refused_rather_than_cut() {
    finish(&mut run(&["--max-memory", "4M", "-e", "(read-line)"]), &vec![b'a'; 2 << 20])
        .fails(1, &["memory limit of 4 MiB"]);
}

#[test]
#[cfg(unix)]
fn only_reachable_ports_use_up_file_descriptors() {
    let folder = tempfile::tempdir().unwrap();
    let open_many = |keep: &str| {
        let program =
            format!("(do ((i 0 (+ i 1)) (kept '() ({keep} (open-output-file \"f\") kept))) ((= i 600) i))");
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -n 256 && exec "$0" run -e "$1""#]).arg(command().get_program());
        finish(shell.arg(program).current_dir(&folder), b"")
    };
    assert_eq!(open_many("begin").ok(), "600\n");
    open_many("cons").fails(1, &["open-output-file", "open files"]);
}

#[test]
fn piped_input_is_ready() {
    assert_eq!(finish(&mut run(&["-e", "(and (char-ready?) (read-char))"]), b"a").ok(), "#\\a\n");
}

#[test]
fn read_answers_before_the_input_ends() {
    let echo = "(do ((x (read) (read))) ((eof-object? x)) (write x) (newline))";
    let mut child = run(&["-e", echo]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("(1\n2)", "(1 2)"), ("next", "next")] {
        writeln!(input, "{question}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
