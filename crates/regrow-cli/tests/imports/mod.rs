//! Which module of a crate uses which, read from its source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A path from the crate's root, to a module or to something in one.
pub(crate) type Name = Vec<String>;

/// The words and marks of `source`, without its comments, its strings and the tests at its end.
fn tokens(source: &str) -> Vec<&str> {
    let is_of_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = source.split("\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let through = |from: usize, end: &str| {
            (rest[from..].find(end)).map_or(rest.len(), |at| from + at + end.len())
        };
        let (len, is_code) = if rest.starts_with("//") {
            (through(0, "\n"), false)
        } else if rest.starts_with("r#\"") || rest.starts_with("br#\"") {
            (through(rest.find('"').unwrap() + 1, "\"#"), false)
        } else if rest.starts_with("r\"") || rest.starts_with("br\"") {
            (through(rest.find('"').unwrap() + 1, "\""), false)
        } else if let Some(quote) = ["'\"'", "'\\\"'"].iter().find(|c| rest.starts_with(*c)) {
            (quote.len(), false)
        } else if first == '"' {
            let mut is_escaped = true;
            let is_end = |c| {
                let is_end = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                is_end
            };
            (rest.find(is_end).unwrap() + 1, false)
        } else if rest.starts_with("::") {
            (2, true)
        } else if is_of_word(first) {
            (rest.find(|c| !is_of_word(c)).unwrap_or(rest.len()), true)
        } else {
            (first.len_utf8(), !first.is_whitespace())
        };
        tokens.extend(is_code.then_some(&rest[..len]));
        rest = &rest[len..];
    }
    tokens
}

/// Takes a path that continues `stem`, and gives each of its branches with the name that it binds.
fn branches(tokens: &mut &[&str], mut stem: Name) -> Vec<(Name, String)> {
    loop {
        match *tokens {
            ["{", rest @ ..] => {
                *tokens = rest;
                let mut all = Vec::new();
                while tokens[0] != "}" {
                    all.extend(branches(tokens, stem.clone()));
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return all;
            }
            [word, rest @ ..] => {
                match *word {
                    "self" => {}
                    "crate" => stem.clear(),
                    "super" => drop(stem.pop()),
                    _ => stem.push((*word).into()),
                }
                let (alias, rest) = match rest {
                    ["::", rest @ ..] => {
                        *tokens = rest;
                        continue;
                    }
                    ["as", alias, rest @ ..] => (Some((*alias).into()), rest),
                    _ => (stem.last().cloned(), rest),
                };
                *tokens = rest;
                return vec![(stem, alias.unwrap_or_default())];
            }
            [] => return Vec::new(),
        }
    }
}

#[derive(Default)]
struct Module {
    /// What its own code refers to.
    uses: Vec<Name>,
    /// What its `use` lines stand for.
    aliases: BTreeMap<String, Name>,
}

impl Module {
    fn read(name: &Name, source: &str) -> Self {
        let all = tokens(source);
        let is_child = |word: &str| all.windows(3).any(|three| three == ["mod", word, ";"]);
        let mut module = Self::default();
        let mut rest = &all[..];
        while let [word, after @ ..] = rest {
            let before = all[..all.len() - rest.len()].last().copied();
            let starts_path = after.first() == Some(&"::") && !matches!(before, Some("::" | "in"));
            if !starts_path || !["crate", "super", "self"].contains(word) && !is_child(word) {
                rest = after;
                continue;
            }
            for (path, alias) in branches(&mut rest, name.clone()) {
                module.uses.push(path.clone());
                if before == Some("use") {
                    module.aliases.insert(alias, path);
                }
            }
        }
        module
    }
}

pub(crate) struct Crate(BTreeMap<Name, Module>);

impl Crate {
    pub(crate) fn read(source: &Path) -> Self {
        let mut modules = BTreeMap::new();
        let mut paths = vec![source.to_owned()];
        while let Some(path) = paths.pop() {
            if path.ends_with("attacks") {
                // They are tests, which need private items and may use any layer.
            } else if let Ok(entries) = std::fs::read_dir(&path) {
                paths.extend(entries.map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|ending| ending == "rs") {
                let relative = path.strip_prefix(source).unwrap().with_extension("");
                let mut name: Name =
                    (relative.iter().map(|part| part.to_str().unwrap().into())).collect();
                if name.last().unwrap() == "mod" || name == ["lib"] || name == ["main"] {
                    name.pop();
                }
                let module = Module::read(&name, &std::fs::read_to_string(&path).unwrap());
                modules.insert(name, module);
            }
        }
        Self(modules)
    }

    /// The module that defines `path`, wherever it has been handed on to.
    fn home(&self, path: &[String]) -> Name {
        let is_module = |len: &usize| self.0.contains_key(&path[..*len]);
        let (module, rest) = path.split_at((0..=path.len()).rfind(is_module).unwrap_or(0));
        let alias = rest
            .first()
            .and_then(|item| self.0.get(module)?.aliases.get(item));
        match alias {
            Some(target) if !path.starts_with(target) => self.home(&[target, &rest[1..]].concat()),
            _ => module.to_vec(),
        }
    }

    /// Each module with each path in the crate that it uses, as it is written.
    pub(crate) fn uses(&self) -> impl Iterator<Item = (&Name, &Name)> {
        let modules = self.0.iter();
        modules.flat_map(|(name, module)| module.uses.iter().map(move |used| (name, used)))
    }

    /// Each use that lies on a cycle among the modules of one folder. A folder in it counts as one
    /// module. Its `mod.rs` is none of them: it holds what they share, and calls on them.
    pub(crate) fn cycles(&self) -> Vec<String> {
        let mut edges = BTreeSet::new();
        for (user, used) in self.uses() {
            let home = self.home(used);
            let depth = user.iter().zip(&home).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (user.get(depth), home.get(depth)) {
                let folder = user[..depth].iter().map(|name| format!("{name}/"));
                edges.insert((folder.collect(), from.clone(), to.clone()));
            }
        }
        let leads_back = |(folder, from, to): &&(String, String, String)| {
            let mut reached = BTreeSet::from([to]);
            for _ in &edges {
                let onward = edges
                    .iter()
                    .filter(|edge| edge.0 == *folder && reached.contains(&edge.1));
                reached.extend(onward.map(|edge| &edge.2).collect::<Vec<_>>());
            }
            reached.contains(from)
        };
        let cyclic = edges.iter().filter(leads_back);
        cyclic
            .map(|(folder, from, to)| format!("{folder}{from} uses {to}"))
            .collect()
    }
}
