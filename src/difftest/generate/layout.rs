//! The universes, the guide or the recursive types of a random program over trees.

use super::state::{Generator, Layout};

/// The ways in which a program can lay out its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layouts {
    /// It declares nothing, and so has one universe.
    Plain,
    Universes,
    Guide,
    Types,
}

impl Layouts {
    pub const ALL: [Layouts; 4] = [Layouts::Plain, Layouts::Universes, Layouts::Guide, Layouts::Types];
}

impl Generator {
    /// A layout, and its declarations.
    pub(super) fn layout(&mut self, kind: Layouts) -> (Layout, String) {
        match kind {
            Layouts::Plain => Default::default(),
            Layouts::Universes => {
                let universes = names("U", self.pick(&[1, 2, 2, 2, 3, 3, 5]));
                let text = format!("universe {};\n", universes.join(", "));
                (Layout { universes, ..Layout::default() }, text)
            }
            Layouts::Guide => self.guide(),
            Layouts::Types => self.types(),
        }
    }

    fn guide(&mut self) -> (Layout, String) {
        let (hat, places): (_, &[&str]) = match self.below(6) {
            0 => ("top -> (hat, s2_0), hat -> (s0_0, s1_0)", &["00", "01", "1"]),
            1 => ("top -> (s1_0, hat), hat -> (s2_0, s0_0)", &["11", "0", "10"]),
            2 => ("top -> (s1_0, s0_0)", &["1", "0"]),
            _ => ("top -> (s0_0, s1_0)", &["0", "1"]),
        };
        let (mut layout, mut rules) =
            (Layout { universes: names("U", places.len()), ..Layout::default() }, hat.to_owned());
        for universe in 0..places.len() {
            let spaces = names(
                &format!("s{universe}_"),
                if universe == 0 { self.pick(&[2, 2, 3]) } else { self.pick(&[1, 1, 2]) },
            );
            for (index, space) in spaces.iter().enumerate() {
                // Each space leads to the next, so all are reached.
                let mut children =
                    [spaces.get(index + 1).cloned().unwrap_or_else(|| self.pick(&spaces)), self.pick(&spaces)];
                children.rotate_left(self.below(2) as usize);
                rules += &format!(", {space} -> ({})", children.join(", "));
            }
            layout.spaces.extend(spaces);
        }
        let universes: Vec<_> =
            layout.universes.iter().zip(places).map(|(name, place)| format!("{name}: {place}")).collect();
        let text = format!("guide {rules};\nuniverse {};\n", universes.join(", "));
        (layout, text)
    }

    fn types(&mut self) -> (Layout, String) {
        let (count, mut text) = (self.pick(&[1, 1, 2]), String::new());
        let mut layout = Layout { universes: names("U", self.pick(&[1, 1, 1, 2])), ..Layout::default() };
        for own in 0..count {
            let mut variants = Vec::new();
            for _ in 0..self.pick(&[1, 1, 1, 2]) {
                let components = if own == 0 { self.pick(&[1, 1, 1, 2, 2, 2, 2, 3]) } else { self.pick(&[0, 1]) };
                variants.push((0..components).map(|_| self.below(count) as usize).collect::<Vec<_>>());
            }
            // The first type leads to the last, so all are reached. Without a variant that ends, a type has no values.
            variants[0].iter_mut().take(usize::from(own == 0)).for_each(|first| *first = count as usize - 1);
            variants.extend(self.chance(if own == 0 { 90 } else { 60 }).then(Vec::new));
            let variant = |(index, components): (usize, &Vec<usize>)| {
                let components: Vec<_> =
                    components.iter().enumerate().map(|(at, of)| format!("c{at}: T{of}")).collect();
                if components.is_empty() { format!("v{index}") } else { format!("v{index}({})", components.join(", ")) }
            };
            text += &format!(
                "type T{own} = {};\n",
                variants.iter().enumerate().map(variant).collect::<Vec<_>>().join(", ")
            );
            layout.types.push(variants);
        }
        let typed = |(index, name)| format!("{name}: T{}", if index == 0 { 0 } else { self.below(count) });
        text +=
            &format!("universe {};\n", layout.universes.iter().enumerate().map(typed).collect::<Vec<_>>().join(", "));
        (layout, text)
    }
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}
