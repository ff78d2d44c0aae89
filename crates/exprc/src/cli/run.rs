//! `exprc run` and `exprc eval`.

use exprc_codegen::{Cpu, Target};
use exprc_driver::Roots;
use exprc_runtime::Program;
use exprc_runtime::process::{self, ShowResult, Status};
use exprc_syntax::ast;

use super::args::{Compiler, Eval, Run};
use super::{Refusal, script};

pub fn file(args: &Run) -> Result<Status, Refusal> {
    let result = if args.result { ShowResult::Always } else { ShowResult::Never };
    run(&script::from_file(&args.file)?, &args.compiler, result)
}

pub fn code(args: Eval) -> Result<Status, Refusal> {
    run(&script::from_text("<eval>", args.code)?, &args.compiler, ShowResult::UnlessNone)
}

fn run(ast: &ast::Program, compiler: &Compiler, result: ShowResult) -> Result<Status, Refusal> {
    let target = Target::host(Cpu::Native)?;
    let image = exprc_driver::to_image(ast, &target, compiler.optimisation(), Roots::Private)?;
    // SAFETY: the image has just been compiled for this machine.
    #[expect(unsafe_code)]
    let program = unsafe { Program::load(image) }.map_err(Refusal::new)?;
    Ok(process::run(program, result, |error| exprc_driver::show_runtime_error(error, &ast.sources)))
}
