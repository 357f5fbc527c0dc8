//! Recursive functions, by lazy unfolding inside the search.
//!
//! A call is an uninterpreted application until its equation is added. Unfolding with control
//! conditions and range restrictions follows Suter, Dotta and Kuncak (POPL 2010) and Pham, Gacek and
//! Whalen (JAR 2016).

mod calls;
mod folds;
mod knowledge;
mod models;
mod postcondition;
mod ranges;
mod report;
mod rounds;
mod theory;
mod unfold;

use bough_theory::Plugin;

/// The plugin.
pub fn plugin() -> Plugin {
    Plugin { signature: None, theory: |_| Box::new(theory::RecursiveFunctions::default()) }
}
