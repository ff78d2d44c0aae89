//! Object files, and linking them.

use exprc_runtime::executable::PAYLOAD_SYMBOL;
use object::Architecture::{Aarch64, X86_64};
use object::BinaryFormat::{Coff, Elf, MachO};
use object::{Object, ObjectKind, ObjectSection, ObjectSymbol};

use crate::scratch::Scratch;

#[test]
fn each_target_gets_its_own_format_and_code() {
    // Each function starts by saving the frame pointer and setting a new one.
    const X86_64_PROLOGUE: &[u8] = &[0x55, 0x48, 0x89, 0xE5];
    const AARCH64_PROLOGUE: &[u8] = &[0xFD, 0x7B, 0xBF, 0xA9, 0xFD, 0x03, 0x00, 0x91];

    let folder = Scratch::with_job(include_str!("../../examples/feed_planner.expr"));
    for (target, format, architecture) in [
        ("x86_64-unknown-linux-gnu", Elf, X86_64),
        ("x86_64-pc-windows-msvc", Coff, X86_64),
        ("x86_64-apple-darwin", MachO, X86_64),
        ("aarch64-unknown-linux-gnu", Elf, Aarch64),
        ("aarch64-pc-windows-msvc", Coff, Aarch64),
        ("aarch64-apple-darwin", MachO, Aarch64),
    ] {
        folder.exprc(&["build", "job.expr", "--emit", "obj", "--target", target]).assert_prints("");
        let bytes = folder.read("job.o");
        let file = object::File::parse(bytes.as_slice()).unwrap();
        assert_eq!((file.format(), file.architecture()), (format, architecture), "{target}");
        assert_eq!(file.kind(), ObjectKind::Relocatable, "{target}");
        assert!(file.symbols().all(|symbol| !symbol.is_undefined()), "{target}");

        let prefix = if format == MachO { "_" } else { "" };
        let payload = file.symbol_by_name(&format!("{prefix}{PAYLOAD_SYMBOL}")).expect(target);
        assert!(payload.is_global(), "{target}");
        let section = file.section_by_index(payload.section_index().unwrap()).unwrap();
        let prologue = if architecture == X86_64 { X86_64_PROLOGUE } else { AARCH64_PROLOGUE };
        let mut code = section.data().unwrap().windows(prologue.len());
        assert!(code.any(|instructions| instructions == prologue), "{target}");
    }
}

#[test]
#[cfg(unix)]
fn an_object_links_with_the_runtime_and_behaves_like_an_executable() {
    let link = |folder: &Scratch| {
        folder.exprc(&["build", "job.expr", "--emit", "obj"]).assert_prints("");
        folder.exprc(&["build", "--emit", "runtime"]).assert_prints("");
        let inputs = ["job.o", "libexprc_rt.a", "-lm", "-lpthread", "-ldl", "-o", "linked"];
        folder.run("cc", &inputs).assert_prints("");
        folder.path("linked").to_str().unwrap().to_owned()
    };

    let folder = Scratch::with_job("function Ratio(n) { 1 / n; } print(Ratio(4)); Ratio(0);");
    let linked = folder.run(&link(&folder), &[]);
    linked.assert_fails("division by zero");
    assert_eq!(linked, folder.run(&folder.build_job(&[]), &[]));

    let folder = Scratch::with_job("while (true) print('G1');");
    let linked = link(&folder);
    folder.first_line_of(&linked, &[]).assert_prints("G1\n");
    folder.run(&linked, &["--fast"]).assert_rejected("--fast");
}
