//! Draws each workload's times as bars.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::engine::Engine;
use crate::results::{Baseline, Results};

/// The interpreters would dwarf the rest. The colours stay apart for colour-blind readers.
const SERIES: [(Engine, RGBColor); 5] = [
    (Engine::Jit, RGBColor(0, 114, 178)),
    (Engine::Executable, RGBColor(86, 180, 233)),
    (Engine::LuaJit, RGBColor(230, 159, 0)),
    (Engine::Node, RGBColor(0, 158, 115)),
    (Engine::C, RGBColor(140, 140, 140)),
];

const TITLE: &str =
    "Time against the faster of LuaJIT and Node (shorter is better; bars stop at 3)";
const FONT: &str = "sans-serif";
/// Longer bars are cut here. Their labels still give the ratio.
const LONGEST_BAR: f64 = 3.0;
/// A workload's bars and the gap after them.
const SLOTS: usize = SERIES.len() + 1;
const SLOT_PIXELS: usize = 12;

pub fn svg(results: &Results) -> Result<String> {
    let mut svg = String::new();
    draw(results, &mut svg)?;
    Ok(svg)
}

fn draw(results: &Results, svg: &mut String) -> Result<()> {
    let slots = results.workloads.len() * SLOTS;
    let size = (820, (slots * SLOT_PIXELS + 90) as u32);
    let area = SVGBackend::with_string(svg, size).into_drawing_area();
    area.fill(&WHITE)?;
    // Slots count downward from zero.
    let bottom = -(slots as f64);
    let mut chart = ChartBuilder::on(&area)
        .caption(TITLE, (FONT, 20))
        .margin(12)
        .margin_left(110)
        .margin_right(130)
        .x_label_area_size(24)
        .build_cartesian_2d(0.0..LONGEST_BAR + 0.25, bottom..0.5)?;
    chart.configure_mesh().disable_mesh().x_labels(7).label_style((FONT, 14)).draw()?;
    chart.draw_series([PathElement::new([(1.0, 0.5), (1.0, bottom)], BLACK.mix(0.3))])?;

    let text = |size: u32, side| TextStyle::from((FONT, size)).pos(Pos::new(side, VPos::Center));
    for (index, row) in results.workloads.iter().enumerate() {
        let top = -((index * SLOTS) as f64);
        let (x, y) = chart.backend_coord(&(0.0, top - SERIES.len() as f64 / 2.0));
        area.draw_text(&row.name, &text(16, HPos::Right), (x - 8, y))?;
        for (slot, (engine, colour)) in (0..).zip(SERIES) {
            let Some(ratio) = row.ratio(engine, Baseline::BestJit) else { continue };
            let (top, end) = (top - f64::from(slot), ratio.min(LONGEST_BAR));
            chart.draw_series([Rectangle::new([(0.0, top), (end, top - 0.9)], colour.filled())])?;
            let (x, y) = chart.backend_coord(&(end, top - 0.5));
            area.draw_text(&format!("{ratio:.2}"), &text(13, HPos::Left), (x + 4, y))?;
        }
    }
    for (index, (engine, colour)) in (0..).zip(SERIES) {
        let (x, y) = (size.0 as i32 - 120, 60 + 22 * index);
        area.draw(&Rectangle::new([(x, y - 6), (x + 12, y + 6)], colour.filled()))?;
        area.draw_text(&engine.to_string(), &text(16, HPos::Left), (x + 18, y))?;
    }
    Ok(area.present()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chart_names_workloads_engines_and_ratios() {
        let svg = svg(&Results::example()).unwrap();
        for label in ["sums", "text", "exprc run", "0.25", "2.00"] {
            assert!(svg.lines().any(|line| line == label), "{label}");
        }
    }
}
