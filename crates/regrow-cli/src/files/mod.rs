//! Everything that touches the file system. It may use `args` and the layers below it.

mod atomic;
mod behind;
mod folder;
mod identity;
mod loaded;
mod loader;
mod old_set;
mod open;
mod output;
mod partial;
mod precious;
mod private;
mod reader;
mod set_folder;
mod spool;
mod staged;
mod sweep;
mod tree;
mod walk;

pub(crate) use behind::Behind;
pub(crate) use folder::Folder;
pub(crate) use loaded::{Loaded, Source, report_corrections};
pub(crate) use loader::{Loader, read_recipients};
pub(crate) use open::{input_name, is_dash, open, read_small};
pub(crate) use output::{Destination, Form, Sink, commit_all};
pub(crate) use private::open_log;
pub(crate) use reader::{read_documents_apart, serve_as_reader};
pub(crate) use set_folder::SetFolder;
pub(crate) use spool::copy;
pub(crate) use staged::Staged;
pub(crate) use sweep::sweep;
pub(crate) use tree::Tree;
pub(crate) use walk::pack;
