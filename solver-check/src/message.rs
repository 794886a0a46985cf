//! Messages that name settings. A front end writes each setting as its own users would: as a flag, or as a keyword.

use std::cell::RefCell;
use std::fmt;

/// Something that a user can set, as a message names it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// In lower case with hyphens, as in `node-key`.
    pub name: &'static str,
    /// What it is to be set to.
    pub value: SettingValue,
}

/// What a message says that a setting is to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingValue {
    /// The message leaves that to the user.
    Any,
    /// The setting is a switch.
    On,
    /// One of its choices.
    Word(&'static str),
    /// A number.
    Number(u64),
    /// Several names.
    List(Vec<&'static str>),
}

/// Names a setting without saying which value it should have.
pub fn setting(name: &'static str) -> Setting {
    Setting { name, value: SettingValue::Any }
}

impl Setting {
    #[doc(hidden)]
    pub fn on(&self) -> Self {
        Self { value: SettingValue::On, ..*self }
    }

    #[doc(hidden)]
    pub fn word(&self, word: &'static str) -> Self {
        Self { value: SettingValue::Word(word), ..*self }
    }

    #[doc(hidden)]
    pub fn number(&self, number: u64) -> Self {
        Self { value: SettingValue::Number(number), ..*self }
    }

    #[doc(hidden)]
    pub fn list(&self, names: &[&'static str]) -> Self {
        Self { value: SettingValue::List(names.into()), ..*self }
    }

    /// Returns the setting as a user writes it on the command line.
    pub fn flag(&self) -> String {
        // Files and Python keep the word that the flag once had.
        let name = if self.name == "capacity" { "fits-in" } else { self.name };
        match &self.value {
            SettingValue::Any | SettingValue::On => format!("--{name}"),
            SettingValue::Word(word) => format!("--{name} {word}"),
            SettingValue::Number(number) => format!("--{name} {number}"),
            SettingValue::List(names) => format!("--{name} {}", names.join(",")),
        }
    }
}

#[derive(Clone, Debug)]
enum Part {
    Text(String),
    Setting(Setting),
}

/// Text for a user. It keeps the settings that it names apart from its words, so that each front end can write them in
/// its own way. `Display` writes each setting as a [flag](Setting::flag).
#[derive(Clone, Debug, Default)]
pub struct Message(Vec<Part>);

impl Message {
    /// The settings that it names, in order.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.0.iter().filter_map(|part| if let Part::Setting(setting) = part { Some(setting) } else { None })
    }

    /// The whole text, with each setting as `write` writes it.
    pub fn text(&self, write: impl Fn(&Setting) -> String) -> String {
        let text = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => write(setting),
        };
        self.0.iter().map(text).collect()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Setting::flag))
    }
}

impl std::error::Error for Message {}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

/// Like `format!`, for a [`Message`]. Each `{}` takes a text, a [`Setting`] or another message, and keeps its settings.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($format:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::internal::Draft::default();
        draft.write(format_args!($format $(, draft.part($part))*));
        draft.finish()
    }};
}

/// A message that [`message!`] is writing. The formatter adds the text, and each part adds itself when its turn comes.
#[derive(Default)]
pub struct Draft(RefCell<Message>);

#[allow(missing_docs, reason = "only `message!` calls them")]
impl Draft {
    pub fn part(&self, part: impl Into<Message>) -> impl fmt::Display {
        Pending { draft: self, part: part.into() }
    }

    pub fn write(mut self: &Self, text: fmt::Arguments) {
        fmt::write(&mut self, text).expect("writing to memory does not fail");
    }

    pub fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().0.push(Part::Text(text.into()));
        Ok(())
    }
}

struct Pending<'a> {
    draft: &'a Draft,
    part: Message,
}

impl fmt::Display for Pending<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.draft.0.borrow_mut().0.extend_from_slice(&self.part.0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_keeps_its_settings_apart_from_text_that_looks_like_one() {
        let node = "--band";
        let advice = message!("use {} or {}", setting("routing").word("any"), setting("directed").on());
        let message = message!("node {node:?} is cut off: {}", advice);
        assert_eq!(message.to_string(), "node \"--band\" is cut off: use --routing any or --directed");
        assert_eq!(
            message.text(|setting| setting.name.to_uppercase()),
            "node \"--band\" is cut off: use ROUTING or DIRECTED"
        );
        assert_eq!(Vec::from_iter(message.settings().map(|setting| setting.name)), ["routing", "directed"]);
    }
}
