//! A generated program as a tree of text, which the shrinker can take apart.
//!
//! A sketch knows sorts but no scopes. Cutting it may leave a name undeclared, and then both solvers refuse it.

/// What a sketch may be replaced by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Formula,
    Position,
    Set,
    /// A declaration, a `where` or a list item: it may be left out.
    Optional,
    Fixed,
}

#[derive(Clone, Debug)]
pub struct Sketch {
    pub sort: Sort,
    /// The text, with a `?` for each child and a `^` for the folder of the automaton files.
    pub template: String,
    /// A template of the same meaning for MONA, where MONA misreads the first.
    pub workaround: Option<String>,
    pub children: Vec<Sketch>,
}

impl Sketch {
    pub fn new(sort: Sort, template: impl Into<String>, children: impl Into<Vec<Sketch>>) -> Sketch {
        let (template, children) = (template.into(), children.into());
        debug_assert_eq!(template.matches('?').count(), children.len(), "{template}");
        Sketch { sort, template, workaround: None, children }
    }

    pub fn leaf(sort: Sort, text: impl Into<String>) -> Sketch {
        Sketch::new(sort, text, [])
    }

    pub fn formula(template: impl Into<String>, children: impl Into<Vec<Sketch>>) -> Sketch {
        Sketch::new(Sort::Formula, template, children)
    }

    pub fn optional(template: impl Into<String>, children: impl Into<Vec<Sketch>>) -> Sketch {
        Sketch::new(Sort::Optional, template, children)
    }

    /// The items with a separator between them. All but the first may be left out.
    pub fn list(separator: &str, items: impl IntoIterator<Item = Sketch>) -> Sketch {
        let item = |(index, item)| if index == 0 { item } else { Sketch::optional(format!("{separator}?"), [item]) };
        Sketch::sequence(items.into_iter().enumerate().map(item).collect())
    }

    pub fn sequence(items: Vec<Sketch>) -> Sketch {
        Sketch::new(Sort::Fixed, "?".repeat(items.len()), items)
    }

    pub fn with_workaround(self, template: String) -> Sketch {
        Sketch { workaround: Some(template), ..self }
    }

    /// The program's text. `folder` is put before the name of each automaton file.
    pub fn text(&self, folder: &str) -> String {
        self.written(false).replace('^', folder)
    }

    /// The same program without the forms that MONA is known to misread.
    pub fn text_for_mona(&self, folder: &str) -> String {
        self.written(true).replace('^', folder)
    }

    fn written(&self, for_mona: bool) -> String {
        let template = self.workaround.as_ref().filter(|_| for_mona).unwrap_or(&self.template);
        let children = self.children.iter().map(|child| child.written(for_mona)).chain([String::new()]);
        template.split('?').zip(children).map(|(text, child)| text.to_owned() + &child).collect()
    }
}
