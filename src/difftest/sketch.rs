//! A generated program as a tree of text, which the shrinker can take apart.
//!
//! A sketch knows sorts but no scopes. Cutting it may leave a name undeclared, and then both solvers refuse it.

/// Stands for the folder of the automaton files. No program has this character.
pub const FOLDER: char = '\0';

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
    /// The text, with a `?` for each child and [`FOLDER`] before the name of each automaton file.
    pub template: String,
    pub children: Vec<Sketch>,
}

impl Sketch {
    pub fn new(sort: Sort, template: impl Into<String>, children: impl Into<Vec<Sketch>>) -> Sketch {
        let (template, children) = (template.into(), children.into());
        debug_assert_eq!(template.matches('?').count(), children.len(), "{template}");
        Sketch { sort, template, children }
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

    /// The part that these indices of children lead to.
    pub fn at(&mut self, path: &[usize]) -> &mut Sketch {
        path.iter().fold(self, |sketch, &child| &mut sketch.children[child])
    }

    /// The program's text. `folder` is put before the name of each automaton file.
    pub fn text(&self, folder: &str) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text.replace(FOLDER, folder)
    }

    fn write(&self, text: &mut String) {
        for (index, piece) in self.template.split('?').enumerate() {
            text.push_str(piece);
            self.children.get(index).inspect(|child| child.write(text));
        }
    }
}
