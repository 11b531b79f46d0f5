//! Areas and keep-outs as someone clicks their corners, with every change undoable.

use crate::geometry::Point;
use std::collections::VecDeque;

const MOST_CORNERS: usize = 1000;
const MOST_UNDONE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Area,
    KeepOut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub kind: Kind,
    pub corners: Vec<Point>,
}

#[derive(Default)]
pub struct Sketch {
    /// Corners go to the last, and only that may be unfinished.
    shapes: Vec<Shape>,
    earlier: VecDeque<Vec<Shape>>,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Area => "area",
            Self::KeepOut => "keep-out",
        }
    }
}

impl Shape {
    pub fn is_finished(&self) -> bool {
        self.corners.len() >= 3
    }
}

/// Each change fails with what to do, and then changes nothing.
impl Sketch {
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// A copy that has nothing to undo.
    pub fn without_history(&self) -> Self {
        Self { shapes: self.shapes.clone(), earlier: VecDeque::new() }
    }

    pub fn corners(&self) -> impl Iterator<Item = Point> {
        self.shapes.iter().flat_map(|shape| shape.corners.iter().copied())
    }

    /// What the last shape lacks, if it has been begun and not finished.
    pub fn lack(&self) -> Option<String> {
        let shape = self.shapes.last().filter(|shape| matches!(shape.corners.len(), 1 | 2))?;
        let (kind, more) = (shape.kind.name(), 3 - shape.corners.len());
        Some(format!("click {more} more corner(s) of this {kind}, or undo"))
    }

    pub fn add_corner(&mut self, place: Point) -> Result<(), String> {
        if self.corners().count() >= MOST_CORNERS {
            return Err(format!("a drawing has at most {MOST_CORNERS} corners; undo or clear"));
        }
        if self.shapes.last().is_some_and(|shape| shape.corners.last() == Some(&place)) {
            return Err("that corner is there already; click another place".into());
        }
        self.remember();
        match self.shapes.last_mut() {
            Some(shape) => shape.corners.push(place),
            None => self.shapes.push(Shape { kind: Kind::Area, corners: vec![place] }),
        }
        Ok(())
    }

    pub fn begin(&mut self, kind: Kind) -> Result<(), String> {
        self.lack().map_or(Ok(()), Err)?;
        self.remember();
        self.shapes.pop_if(|shape| shape.corners.is_empty());
        self.shapes.push(Shape { kind, corners: Vec::new() });
        Ok(())
    }

    /// Makes the last shape a keep-out if it is an area, and the other way round.
    pub fn swap(&mut self) -> Result<(), String> {
        let last = self.shapes.len().checked_sub(1).ok_or("nothing is drawn; click a corner")?;
        self.remember();
        self.shapes[last].kind = match self.shapes[last].kind {
            Kind::Area => Kind::KeepOut,
            Kind::KeepOut => Kind::Area,
        };
        Ok(())
    }

    pub fn clear(&mut self) {
        if !self.shapes.is_empty() {
            self.remember();
            self.shapes.clear();
        }
    }

    pub fn undo(&mut self) -> Result<(), String> {
        self.shapes = self.earlier.pop_back().ok_or("there is nothing to undo")?;
        Ok(())
    }

    fn remember(&mut self) {
        if self.earlier.len() == MOST_UNDONE {
            self.earlier.pop_front();
        }
        self.earlier.push_back(self.shapes.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_change_is_undone_in_turn_and_a_refused_one_leaves_no_trace() {
        type Change = fn(&mut Sketch) -> Result<(), String>;
        let changes: [Change; 7] = [
            |sketch| sketch.add_corner(Point::new(0.0, 0.0)),
            |sketch| sketch.add_corner(Point::new(1.0, 0.0)),
            |sketch| sketch.add_corner(Point::new(1.0, 1.0)),
            |sketch| sketch.begin(Kind::KeepOut),
            |sketch| sketch.add_corner(Point::new(5.0, 5.0)),
            Sketch::swap,
            |sketch| {
                assert!(sketch.begin(Kind::Area).unwrap_err().contains("2 more"));
                assert!(sketch.add_corner(Point::new(5.0, 5.0)).is_err());
                sketch.clear();
                Ok(())
            },
        ];
        let (mut sketch, mut states) = (Sketch::default(), Vec::new());
        for change in changes {
            states.push(sketch.shapes().to_vec());
            change(&mut sketch).unwrap();
            assert_ne!(sketch.shapes(), states[states.len() - 1]);
        }
        for state in states.iter().rev() {
            sketch.undo().unwrap();
            assert_eq!(sketch.shapes(), state);
        }
        assert!(sketch.undo().is_err());
    }
}
