//! `--timeout` and `--max-memory`.

use crate::macro_runs::Macro;
use crate::scratch::Scratch;

#[test]
fn the_time_limit_stops_anything_long_and_names_the_line() {
    let endless = [
        "while (1) { }",
        "x = 0; while (1) { x = x * 0.5 + 1; }",
        "function F(n) { if (n < 1) 1; else F(n - 1) + F(n - 2); } F(200);",
        "sleep(1e9);",
        "a = array(3, 1, 2); function C(a, b) { while (1) { } } a.sort(C);",
        "class P() { function to_string() { loop (1e18) { } } } print(array(P()));",
        "a = array(); loop (60) { a = array(a, a); } a.to_string();",
    ];
    for code in endless {
        let job = Macro::new(&format!("print('start');\n{code}"));
        for way in &job.ways {
            let run = way.run(&job.folder, &["--timeout", "0.1"], "");
            run.assert_fails("time limit reached: the script ran for more than 0.1 s");
            run.assert_fails("at job.expr:2:");
            assert_eq!(run.stdout, "start\n");
        }
    }
}

#[test]
fn the_memory_limit_stops_anything_large_and_names_the_line() {
    let greedy = [
        "a = array(); while (1) { a.add(1); }",
        "a = array(); loop (1e9) { a = array(a, 1); } print(a);",
        "m = map(); i = 0; while (1) { m.set(i++, i); }",
        "s = 'ab'; while (1) { s += s; }",
        "'ab'.repeat(1e8);",
        "bytes(1e8);",
        "'a,'.repeat(1e6).split(',');",
        "class Node(next) { Next = next; } n = 0; loop (1e9) { n = Node(n); } print(n);",
    ];
    for code in greedy {
        let job = Macro::new(&format!("print('start');\n{code}"));
        for way in &job.ways {
            let run = way.run(&job.folder, &["--max-memory=4"], "");
            run.assert_fails("memory limit reached: the script needs more than 4 MiB");
            run.assert_fails("at job.expr:2:");
        }
    }
}

#[test]
fn garbage_does_not_reach_the_memory_limit() {
    let job =
        Macro::new("n = 0; loop (20000) { n += 'x'.repeat(5000).split('y').size(); } print(n);");
    job.run(&["--max-memory", "4", "--timeout", "600"]).assert_prints("20000\n");
}

#[test]
fn eval_takes_both() {
    let folder = Scratch::new();
    folder.exprc(&["eval", "while (1) { }", "--timeout", "0.05"]).assert_fails("time limit");
    folder.exprc(&["eval", "bytes(1e8)", "--max-memory", "1"]).assert_fails("memory limit");
}

#[test]
fn a_limit_must_be_a_positive_number() {
    let job = Macro::new("print('ran');");
    for way in &job.ways {
        for value in ["0", "-1", "1,5", "2s", "nan", ""] {
            way.run(&job.folder, &["--timeout", value], "").assert_rejected("seconds above 0");
            way.run(&job.folder, &["--max-memory", value], "").assert_rejected("MiB above 0");
        }
    }
}

#[test]
fn a_stopped_run_leaves_the_old_output() {
    let folder = Scratch::with_job("gcode.rapid(1, 2); while (1) { }").with("part.ngc", "old");
    let job = Macro::in_folder(folder);
    for way in &job.ways {
        way.run(&job.folder, &["--timeout=0.05", "-o", "part.ngc"], "").assert_fails("time limit");
        assert_eq!(job.folder.read("part.ngc"), b"old");
    }
}
