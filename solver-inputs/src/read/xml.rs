//! XML into a tree. Entities of the file's own are refused, so nothing can expand.

use super::tree::{Element, Stack};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use solver_check::Error;
use solver_check::internal::Result;

/// Returns the root element.
pub(crate) fn parse(text: &str) -> Result<Element> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut stack = Stack::new();
    let mut line = 1;
    let mut counted = 0;
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let broken = |cause: &dyn std::fmt::Display| Error::at_line(line, format!("broken XML: {cause}"));
        let utf8 = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        match reader.read_event().map_err(|error| broken(&error))? {
            Event::Start(tag) => {
                stack.open(Element::new(&utf8(tag.local_name().as_ref()), line, ""))?;
                for attribute in tag.attributes().with_checks(false) {
                    let attribute = attribute.map_err(|error| broken(&error))?;
                    let value = attribute.unescape_value().map_err(|error| broken(&error))?;
                    stack.top.children.push(Element::new(&utf8(attribute.key.as_ref()), line, &value));
                }
            }
            Event::End(_) => stack.close(line)?,
            Event::Text(content) => stack.top.text += &utf8(&content),
            Event::CData(content) => stack.top.text += &utf8(&content),
            Event::GeneralRef(name) => {
                stack.top.text += &unescape(&format!("&{};", utf8(&name))).map_err(|error| broken(&error))?
            }
            Event::DocType(content) if utf8(&content).contains("<!ENTITY") => {
                return Err(Error::at_line(line, "the file defines XML entities, which are refused"));
            }
            Event::Eof => break,
            _ => {}
        }
    }
    match <[Element; 1]>::try_from(stack.finish()?.children) {
        Ok([root]) => Ok(root),
        Err(roots) => Err(Error::at_line(line, format!("broken XML: it has {} root elements", roots.len()))),
    }
}
