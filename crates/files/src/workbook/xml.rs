//! The XML inside a workbook, one step at a time, so that a large sheet is never held whole.

use std::io::{BufReader, Read};

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::sheets::WorkbookError;

/// A sheet may have a million empty rows with a format of their own.
const MAX_STEPS_BETWEEN_ITEMS: usize = 3_000_000;
/// The parser remembers every element that is open.
const MAX_DEPTH: usize = 100;

/// Names come without their prefixes, which writers choose freely.
pub(super) enum Step<'a> {
    Open(&'a str, &'a Tag<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all.with_checks(false).map_while(Result::ok).find(|it| local(it.key.0) == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }
}

/// Visits all but the elements that are `skipped`. Its `item` must keep coming, or else it is not what it should be.
pub(super) fn walk(
    xml: impl Read,
    item: &str,
    skipped: &[&str],
    mut visit: impl FnMut(Step) -> Result<(), WorkbookError>,
) -> Result<(), WorkbookError> {
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(xml)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut since_item, mut depth, mut skipped_depth) = (0, 0usize, None);
    loop {
        buffer.clear();
        since_item += 1;
        if since_item > MAX_STEPS_BETWEEN_ITEMS {
            return Err(WorkbookError::damaged(format!("it has no `{item}` where one should be")));
        }
        let event = reader.read_event_into(&mut buffer).map_err(WorkbookError::damaged)?;
        depth += usize::from(matches!(event, Event::Start(_)));
        depth = depth.saturating_sub(usize::from(matches!(event, Event::End(_))));
        match event {
            _ if depth > MAX_DEPTH => return Err(WorkbookError::damaged("its elements are nested too deeply")),
            Event::Eof if depth > 0 => return Err(WorkbookError::damaged("it ends inside an element")),
            _ if skipped_depth.is_some() => skipped_depth = skipped_depth.filter(|&skipped| depth >= skipped),
            Event::Start(tag) if skipped.contains(&local(tag.name().0)) => skipped_depth = Some(depth),
            Event::Start(tag) => {
                let name = local(tag.name().0);
                since_item = if name == item { 0 } else { since_item };
                visit(Step::Open(name, &Tag(&tag)))?;
            }
            Event::Text(text) => visit(Step::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Step::Text(&text.xml10_content()))?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(letter)) => visit(Step::Text(letter.encode_utf8(&mut [0; 4])))?,
                _ => visit(Step::Text(resolve_xml_entity(&entity).unwrap_or_default()))?,
            },
            Event::End(tag) => visit(Step::Close(local(tag.name().0)))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
