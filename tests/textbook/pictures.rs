//! `envbench step --svg` and `--html`. `tests/browser.rs` uses the page.

use std::fs;

use serde_json::Value;

use crate::common::{command, envbench, envbench_in, finish, listed};

const KEEPS: &str = "(let ((kept 1) (unused 2)) (λ (y) kept))";

fn figure(program: &str, more: &[&str]) -> String {
    envbench(&[&["step", "--svg", "-", "-e", program], more].concat()).ok()
}

/// The number after each `label` in `svg`.
fn figures(svg: &str, label: &str) -> Vec<u64> {
    let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    svg.split(label).skip(1).filter_map(number).collect()
}

fn count(svg: &str, class: &str) -> usize {
    svg.matches(&format!("class='{class}'")).count()
}

#[test]
fn a_list_keeps_alive_what_a_flat_closure_frees() {
    for (env, keeps) in [("list", true), ("flat", false), ("list+restrict", false)] {
        let svg = figure(KEEPS, &["--env", env]);
        assert!(svg.contains(">kept:<") && svg.contains(">unused:<") == keeps, "{env}: {svg}");
    }
    let closing = figure(KEEPS, &["--env", "list+restrict", "--at", "4"]);
    assert_eq!(
        (count(&closing, "new"), count(&closing, "freed"), count(&closing, "copy")),
        (1, 2, 1),
        "{closing}"
    );
}

#[test]
fn a_copy_shares_a_list_and_clones_a_vector() {
    let at_the_copy = |env| figure("(let ((a 1) (b 2)) (+ a b))", &["--env", env, "--at", "4"]);
    let (list, vector) = (at_the_copy("list"), at_the_copy("vector"));
    assert_eq!(["shared", "new", "copy", "head"].map(|class| count(&list, class)), [2, 0, 0, 3], "{list}");
    assert_eq!(
        ["shared", "new", "copy", "head"].map(|class| count(&vector, class)),
        [0, 1, 2, 2],
        "{vector}"
    );
    assert_eq!([figures(&list, "values copied "), figures(&vector, "values copied ")], [[0], [2]]);
}

#[test]
fn the_totals_of_every_strategy_are_those_of_stats() {
    let program = "(define (adder n) (let ((m (+ n 1))) (λ (x) (+ x n m))))
        (let loop ((i 0) (f (adder 0))) (if (< i 5) (loop (+ i 1) (adder (f i))) (f 1)))";
    let strategies = listed("strategy");
    for (machine, share) in ["cek", "cesk", "lazy-cesk", "cesk-star"].into_iter().zip([1, 3, 4, 5]) {
        let some: Vec<_> = strategies.iter().step_by(share).cloned().collect();
        let svg = figure(program, &["--machine", machine, "--env", &some.join(",")]);
        let drawn = [">allocations ", ", bytes ", "values copied "].map(|label| figures(&svg, label));
        for (place, env) in some.iter().enumerate() {
            let ran = envbench(&["run", "--machine", machine, "--env", env, "--stats=json", "-e", program]);
            let stats: Value = serde_json::from_str(&ran.stderr).unwrap();
            let counted =
                ["env_allocations", "env_bytes", "values_copied"].map(|key| stats[key].as_u64().unwrap());
            assert_eq!(drawn.each_ref().map(|all| all[place]), counted, "{machine} {env}");
        }
    }
}

#[test]
fn the_blocks_of_every_representation_add_up_to_the_bytes_in_use() {
    let program = "(let ((a 1)) (let ((f (λ (b) (+ a b)))) (f 2)))";
    for (env, step) in listed("strategy").iter().flat_map(|env| ["4", "9", "10"].map(|step| (env, step))) {
        let svg = figure(program, &["--env", env, "--at", step]);
        let blocks = svg.lines().filter(|line| !line.contains("class='freed'") && line.contains(" bytes"));
        let bytes: u64 = blocks.flat_map(|line| figures(line, "class='title'>")).sum();
        assert_eq!(figures(&svg, "still in use "), [bytes], "{env} at {step}: {svg}");
        assert!(svg.contains(">a:<") && !svg.contains("Not shown"), "{env} at {step}: {svg}");
    }
}

#[test]
fn a_picture_does_not_depend_on_the_allocator() {
    let program = "(define (adder n) (let ((m (+ n 1))) (λ (x) (+ x n m)))) ((adder 1) ((adder 2) 3))";
    let args = ["step", "--html", "-", "--env", &listed("strategy").join(","), "-e", program];
    let tunables = "glibc.malloc.tcache_count=0:glibc.malloc.mxfast=0:glibc.malloc.perturb=85";
    assert!(envbench(&args).ok() == finish(command().env("GLIBC_TUNABLES", tunables).args(args), b"").ok());
}

#[test]
fn each_strategy_has_its_own_caption() {
    let svg = figure(KEEPS, &["--env", "list,flat", "--at", "4"]);
    let (list, flat) = svg.split_once(">flat<").unwrap();
    assert!(
        list.contains("under list: ") && list.contains("Operations: copy. The new closure 1 keeps all of ρ"),
        "{list}"
    );
    assert!(flat.contains("Operations: restrict {kept}.") && !flat.contains("all of ρ"), "{flat}");
}

#[test]
fn contexts_allocates_only_for_what_a_closure_uses() {
    let uncaptured = figure("(let ((a 1) (b 2)) (+ a b))", &["--env", "contexts"]);
    assert_eq!(figures(&uncaptured, ">allocations "), [0]);
    let svg = figure(KEEPS, &["--env", "contexts"]);
    assert!(
        svg.contains(">kept:<") && !svg.contains(">unused:<") && figures(&svg, ">allocations ") == [1],
        "{svg}"
    );
}

#[test]
fn the_store_shows_what_changed_and_what_is_shared() {
    let assigned = figure("(let ((n 0)) (set! n 5))", &["--at", "4"]);
    let changed = assigned.lines().find(|line| line.contains("class='changed'"));
    assert!(changed.is_some_and(|line| line.contains(">a1:</tspan> 5<")), "{assigned}");
    let shared = figure("(define a (list 1)) (define b (cons a a)) (set-car! a 2) (display b) b", &[]);
    assert!(
        shared.contains(">p2:</tspan> (p1 . p1)<") && shared.contains("printed: &quot;((2) 2)"),
        "{shared}"
    );
    assert_eq!([count(&shared, "shared"), count(&shared, "arrow address")], [1, 3], "{shared}");
}

#[test]
fn the_page_marks_what_the_error_names() {
    for (program, start, end) in [("(list (+ #t 2))", 6, 14), ("(list (5 3))", 6, 11)] {
        let page = envbench(&["step", "--html", "-", "-e", program]).stdout;
        assert!(
            page.contains(&format!(r#"["","",[{start},{end}],[],0]]"#)) && page.contains(r#"["stuck","#),
            "{page}"
        );
    }
}

#[test]
fn a_large_environment_is_abridged_and_a_long_run_is_a_small_page() {
    let bindings: String = (0..200).map(|i| format!("(v{i} {i})")).collect();
    let wide = format!("(let ({bindings}) (λ () v0))");
    assert!(figure(&wide, &["--env", "list"]).contains("Not shown: 0 closures and frames, 186 blocks"));
    assert!(figure(&wide, &["--env", "vector"]).contains("… 192 more"));
    let deep = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1))))) (sum 100)";
    let ran = envbench(&[
        "step",
        "--html",
        "-",
        "--env",
        "list,rpds-hash,im-hash,mut-hash,vector,flat",
        "-e",
        deep,
    ]);
    assert!(ran.stderr.contains("stopped after 1000 steps"), "{}", ran.stderr);
    let page = ran.ok();
    assert!(page.len() < 2_000_000 && !page.contains(" src=") && !page.contains("<link"), "{}", page.len());
}

#[test]
fn a_program_that_goes_wrong_is_drawn_and_a_wrong_call_destroys_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let step = |args: &[&str]| envbench_in(folder.path(), &[&["step"], args].concat());
    step(&["-e", "(λx.y) 1", "--svg", "a.svg"]).fails(1, &["unbound variable: y"]);
    let drawn = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(drawn.contains("stuck: unbound variable: y") && drawn.contains(">x:<"), "{drawn}");

    fs::write(folder.path().join("p.scm"), KEEPS).unwrap();
    step(&["p.scm", "--html", "p.scm"]).fails(2, &["would overwrite"]);
    step(&["p.scm", "--svg", "a.svg", "--at", "99"]).fails(2, &["no step 99", "0 to 5"]);
    step(&["p.scm", "--svg", "a.svg", "--machine", "ck"]).fails(2, &["no environments"]);
    step(&["p.scm", "--svg", "a.svg", "--max-steps", "9000"]).fails(2, &["at most 5000"]);
    step(&["-e", "(car", "--svg", "a.svg"]).fails(1, &["1:1"]);
    assert_eq!(fs::read_to_string(folder.path().join("a.svg")).unwrap(), drawn);
}
