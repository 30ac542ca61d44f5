//! The process itself: its limits and its standard streams.

use std::fs::File;
use std::io;

use crate::failure::Result;

/// A standard stream as a plain file, which keeps no unwiped copy in a buffer.
#[cfg(unix)]
pub(crate) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Keeps secrets out of core dumps, and on Linux away from the user's other processes.
#[cfg(unix)]
pub(crate) fn protect_memory() -> Result {
    use rustix::process::{self, Resource, Rlimit};
    let off = process::setrlimit(
        Resource::Core,
        Rlimit {
            current: Some(0),
            maximum: Some(0),
        },
    );
    // The limit does not hold when dumps are piped to a program, as they are under systemd.
    #[cfg(any(target_os = "linux", target_os = "android"))]
    let off =
        off.and_then(|()| process::set_dumpable_behavior(process::DumpableBehavior::NotDumpable));

    // The files of 255 kits are open at once, and macOS starts with 256 descriptors.
    let files = process::getrlimit(Resource::Nofile);
    if files.current.is_some_and(|current| current < 2048) {
        let current = Some(files.maximum.map_or(2048, |maximum| maximum.min(2048)));
        let _ = process::setrlimit(Resource::Nofile, Rlimit { current, ..files });
    }
    off.map_err(|error| {
        crate::failure::Failure::new(format!("cannot turn core dumps off: {error}"))
    })
}

#[cfg(not(unix))]
pub(crate) fn protect_memory() -> Result {
    Ok(())
}
