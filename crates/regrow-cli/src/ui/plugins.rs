//! An age plugin's messages and questions, on the terminal.

use regrow::SecretBytes;
use regrow::keys::Prompts;

use super::terminal::{self, Terminal};
use super::{plain, say};

pub(crate) struct PluginPrompts;

impl Prompts for PluginPrompts {
    fn show(&self, message: &str) {
        say(format!("plugin: {}", plain(message)));
    }

    fn ask(&self, question: &str, _is_secret: bool) -> Option<SecretBytes> {
        Terminal::open()?
            .hidden(&format!("plugin: {} (hidden) ", plain(question)))
            .ok()?
    }

    fn choose(&self, question: &str, yes: &str, no: Option<&str>) -> Option<bool> {
        Terminal::open()?;
        let otherwise = no.map_or(String::new(), |no| format!(", or else \"{no}\""));
        Some(terminal::confirm(&format!("plugin: {question} \"{yes}\"{otherwise}?"), false).is_ok())
    }
}
