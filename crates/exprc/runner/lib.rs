//! The static library that gives an object file from `exprc build --emit obj` its `main`.

use std::ffi::{OsString, c_char, c_int};

unsafe extern "C" {
    /// `executable::PAYLOAD_SYMBOL`
    static exprc_program: u8;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, args: *const *const c_char) -> c_int {
    // SAFETY: the C library passes `count` strings, and the object file defines the payload.
    unsafe {
        let args = start(std::slice::from_raw_parts(args, count as usize));
        exprc_runtime::executable::run_linked(&raw const exprc_program, args) as c_int
    }
}

/// Does what Rust does before a `main` of its own, and gives the arguments.
///
/// # Safety
/// Each argument must be a C string.
#[cfg(unix)]
unsafe fn start(args: &[*const c_char]) -> Vec<OsString> {
    use std::ffi::{CStr, OsStr};
    use std::os::unix::ffi::OsStrExt;

    // SAFETY: ignoring a signal installs no handler; the caller vouches for the strings.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        args.iter().map(|&arg| OsStr::from_bytes(CStr::from_ptr(arg).to_bytes()).into()).collect()
    }
}

#[cfg(not(unix))]
unsafe fn start(_: &[*const c_char]) -> Vec<OsString> {
    std::env::args_os().collect()
}
