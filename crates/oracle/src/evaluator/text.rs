//! Values as text.

use exprc_syntax::with_stack;

use super::Evaluator;
use super::stop::{Eval, Stop, fail};
use super::value::{Callable, Container, InstanceId, MODEST_SIZE, Value};
use crate::outcome::{FailureKind, Observed};

/// Text under construction.
struct Page {
    text: String,
    most_bytes: usize,
    calls_to_string: bool,
}

impl Page {
    fn push(&mut self, text: &str) -> Eval<()> {
        self.text.push_str(text);
        if self.text.len() > self.most_bytes { Err(Stop::GiveUp) } else { Ok(()) }
    }
}

impl Evaluator<'_> {
    /// The joined text of some values, as `print` shows it.
    pub(super) fn text_of(&mut self, values: &[Value]) -> Eval<String> {
        let mut page = Page { text: String::new(), most_bytes: MODEST_SIZE, calls_to_string: true };
        for value in values {
            self.write_bare(&mut page, value)?;
        }
        self.afford_bytes(page.text.len())?;
        Ok(page.text)
    }

    pub(super) fn observe(&mut self, value: &Value) -> Observed {
        if let Value::Number(x) = value {
            return Observed::number(*x);
        }
        let most_bytes = Observed::MOST_TEXT_BYTES;
        let mut page = Page { text: String::new(), most_bytes, calls_to_string: false };
        if self.write_item(&mut page, value).is_err() {
            page.text.truncate(page.text.floor_char_boundary(most_bytes));
            page.text.push_str("...");
        }
        Observed::Text(page.text)
    }

    fn write_bare(&mut self, page: &mut Page, value: &Value) -> Eval<()> {
        match value {
            Value::String(text) => page.push(text),
            _ => self.write_item(page, value),
        }
    }

    fn write_item(&mut self, page: &mut Page, value: &Value) -> Eval<()> {
        with_stack(|| match *value {
            Value::None => page.push("none"),
            Value::Number(x) => page.push(&number_text(x)),
            Value::String(ref text) => page.push(&quoted(text)),
            Value::Reference(callable) => page.push(&self.reference_text(callable)),
            Value::Array(id) => self.write_container(page, Container::Array(id), "[", "]"),
            Value::Map(id) => self.write_container(page, Container::Map(id), "{", "}"),
            Value::Instance(id) => self.write_instance(page, id),
        })
    }

    fn write_instance(&mut self, page: &mut Page, id: InstanceId) -> Eval<()> {
        if page.calls_to_string
            && let Some(method @ Callable::Method(_, function)) = self.method(id, "to_string")
            && self.declarations.function(function).declaration.params.is_empty()
        {
            return match self.call(method, &[])? {
                Value::None => fail(FailureKind::Operand),
                text => self.deeper(|this| this.write_bare(page, &text)),
            };
        }
        let class = self.declarations.class(self.heap.instance(id).class);
        page.push(&class.constructor.name)?;
        self.write_container(page, Container::Instance(id), "(", ")")
    }

    fn write_container(
        &mut self,
        page: &mut Page,
        container: Container,
        open: &str,
        close: &str,
    ) -> Eval<()> {
        page.push(open)?;
        if self.being_written.insert(container) {
            let outcome = self.write_contents(page, container);
            self.being_written.remove(&container);
            outcome?;
        } else {
            page.push("...")?;
        }
        page.push(close)
    }

    /// Each item is fetched when its turn comes, since a `to_string` may change the container.
    fn write_contents(&mut self, page: &mut Page, container: Container) -> Eval<()> {
        let (mut position, mut separator) = (0, "");
        while let Some((label, item)) = self.slot(container, position) {
            if let Some(item) = item {
                page.push(separator)?;
                page.push(&label)?;
                self.write_item(page, &item)?;
                separator = ", ";
            }
            position += 1;
        }
        Ok(())
    }

    /// The label and the item at a position. A field that does not exist yet has no item.
    fn slot(&mut self, container: Container, position: usize) -> Option<(String, Option<Value>)> {
        match container {
            Container::Array(id) => {
                Some((String::new(), Some(self.heap.array(id).get(position)?.clone())))
            }
            Container::Map(id) => {
                let (key, value) = self.heap.map(id).get(position)?;
                Some((quoted(key) + ": ", Some(value.clone())))
            }
            Container::Instance(id) => {
                let instance = self.heap.instance(id);
                let name = self.declarations.class(instance.class).fields.get(position)?;
                Some((format!("{name}="), instance.fields.get(name).cloned()))
            }
        }
    }

    fn reference_text(&self, callable: Callable) -> String {
        let declarations = &self.declarations;
        match callable {
            Callable::Function(id) => format!("<function {}>", declarations.function(id).name),
            Callable::Class(id) => format!("<class {}>", declarations.class(id).constructor.name),
            Callable::Method(_, id) => format!("<method {}>", declarations.function(id).name),
            Callable::Builtin(name) => format!("<built-in {name}>"),
        }
    }
}

fn number_text(x: f64) -> String {
    if !x.is_finite() || x.fract() == 0.0 {
        return fixed_text(x, 0);
    }
    let scientific = format!("{x:.14e}");
    let (_, exponent) = scientific.split_once('e').expect("`e` formatting has an exponent");
    let exponent: i32 = exponent.parse().expect("the exponent is a whole number");
    match usize::try_from(14 - exponent) {
        Ok(decimals @ 1..) => {
            fixed_text(x, decimals).trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        // Below 2^52 the rounded number is exact.
        _ => fixed_text(scientific.parse().expect("a formatted number parses"), 0),
    }
}

pub fn fixed_text(x: f64, decimals: usize) -> String {
    let text = format!("{x:.decimals$}").to_lowercase();
    match text.strip_prefix('-') {
        Some(zero) if zero.chars().all(|digit| matches!(digit, '0' | '.')) => zero.to_owned(),
        _ => text,
    }
}

fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' | '\0' => out.extend(character.escape_debug()),
            _ if character.is_ascii_control() => out += &format!("\\x{:02X}", character as u8),
            _ => out.push(character),
        }
    }
    out + "\""
}
