//! Pictures of trees and of CYK tables.

mod dot;
mod grid;
mod placement;
mod svg;
mod text_grid;
mod text_tree;

pub(super) use dot::dot_tree;
pub(super) use grid::{Column, Grid, GridCell, Member, Row};
pub(super) use placement::with_empty_words;
pub(super) use svg::{svg_grid, svg_note, svg_trees};
pub(super) use text_grid::text_grid;
pub(super) use text_tree::text_trees;
