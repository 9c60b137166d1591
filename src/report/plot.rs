//! Line and bar plots, as SVG or PNG. The font is built in, so no system library is needed.

use std::fmt::{self, Display};
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::{Axis, Scale};
use super::text::caption;

const FONT: &str = "sans-serif";
const FONT_DATA: &[u8] = include_bytes!("font/DejaVuSans-subset.ttf");
const PANEL_WIDTH: u32 = 900;
const PANEL_HEIGHT: u32 = 520;
/// Each of several stacked panels is this high.
const STACKED_HEIGHT: u32 = 340;
const LEGEND_ROW: u32 = 22;
/// More lines than this cannot be told apart.
const MAX_SERIES: usize = 64;
const MAX_PANELS: usize = 24;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

#[derive(Debug)]
pub struct PlotError(String);

impl Display for PlotError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PlotError {}

fn failed(cause: impl Display) -> PlotError {
    PlotError(format!("cannot draw the plot: {cause}"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlotFormat {
    Svg,
    Png,
}

impl PlotFormat {
    /// The format that a file's name asks for. Call it before the work, so that a slip costs nothing.
    pub fn of(path: &Path) -> Result<Self, PlotError> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => Ok(Self::Svg),
            Some(extension) if extension == "png" => Ok(Self::Png),
            _ => Err(PlotError(format!("{}: a plot's name must end in .svg or .png", path.display()))),
        }
    }

    /// The bytes of a file that shows `panels` one above another.
    pub fn render(self, panels: &[Plot]) -> Result<Vec<u8>, PlotError> {
        if panels.len() > MAX_PANELS || panels.iter().any(|panel| panel.series.len() > MAX_SERIES) {
            let limits =
                format!("it holds at most {MAX_PANELS} panels of {MAX_SERIES} lines; plot fewer at once");
            return Err(failed(limits));
        }
        plotters::style::register_font(FONT, FontStyle::Normal, FONT_DATA).map_err(|_| failed("bad font"))?;
        let legend_rows = panels.iter().map(|panel| panel.series.len() as u32).max().unwrap_or(0);
        let height = if panels.len() > 1 { STACKED_HEIGHT } else { PANEL_HEIGHT };
        let legend_width = panels.iter().map(Plot::legend_width).max().unwrap_or(0);
        let height = height.max(legend_rows * LEGEND_ROW + 70) * panels.len().max(1) as u32;
        let size = (PANEL_WIDTH + legend_width, height);
        if self == Self::Svg {
            let mut svg = String::new();
            draw(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), panels).map_err(failed)?;
            return Ok(svg.into_bytes());
        }
        let mut pixels = vec![0; size.0 as usize * size.1 as usize * 3];
        draw(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area(), panels).map_err(failed)?;
        png_file(&pixels, size).map_err(failed)
    }
}

fn png_file(pixels: &[u8], (width, height): (u32, u32)) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The low and the high end of an interval around `y`.
    pub interval: Option<(f64, f64)>,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }
}

/// One line, or one set of bars. A series with an empty name has no entry in the legend.
#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Points, joined in the order given.
    Lines,
    /// At each x the series stand side by side, in a slot this wide.
    Bars { width: f64 },
}

/// One panel.
#[derive(Clone, Debug)]
pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub style: Style,
    pub series: Vec<Series>,
}

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;
type Pixel = (i32, i32);

fn draw<B: DrawingBackend>(page: &DrawingArea<B, Shift>, panels: &[Plot]) -> Drawn<B> {
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((panels.len().max(1), 1)).iter().zip(panels) {
        let (chart, legend) = area.split_horizontally(PANEL_WIDTH);
        panel.draw_chart(page, &chart)?;
        panel.draw_legend(&legend)?;
    }
    page.present()
}

impl Plot {
    fn scales(&self) -> (Scale, Scale) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let ends = points().filter_map(|point| point.interval).flat_map(|(low, high)| [low, high]);
        let xs: Vec<f64> = points().map(|point| point.x).collect();
        let ys: Vec<f64> = points().map(|point| point.y).chain(ends).collect();
        match self.style {
            Style::Lines => (self.x.fit(&xs, 0.0, false), self.y.fit(&ys, 0.0, false)),
            Style::Bars { width } => (self.x.fit(&xs, width * 0.7, false), self.y.fit(&ys, 0.0, true)),
        }
    }

    fn draw_chart<B: DrawingBackend>(
        &self,
        page: &DrawingArea<B, Shift>,
        area: &DrawingArea<B, Shift>,
    ) -> Drawn<B> {
        let (x, y) = self.scales();
        let mut chart = ChartBuilder::on(area)
            .caption(caption(&self.title, 84), (FONT, 22))
            .margin(14)
            .margin_right(24)
            .x_label_area_size(48)
            .y_label_area_size(84)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .x_desc(caption(self.x.label(), 90))
            .y_desc(caption(self.y.label(), 50))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 17))
            .bold_line_style(RGBColor(218, 218, 218))
            .light_line_style(RGBColor(242, 242, 242))
            .draw()?;
        let canvas = Canvas { page, pixel: &|x, y| chart.backend_coord(&(x, y)), x, y };
        for (index, series) in self.series.iter().enumerate() {
            match self.style {
                Style::Lines => canvas.line(series, index)?,
                Style::Bars { width } => canvas.bars(series, index, self.series.len(), width)?,
            }
        }
        Ok(())
    }

    fn legend_entries(&self) -> impl Iterator<Item = (usize, String)> {
        let named = self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty());
        named.map(|(index, series)| (index, caption(&series.name, 60)))
    }

    /// The legend stands beside the chart, where it can cover no data.
    fn legend_width(&self) -> u32 {
        self.legend_entries().map(|(_, name)| name.chars().count() as u32 * 8 + 56).max().unwrap_or(0)
    }

    fn draw_legend<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>) -> Drawn<B> {
        for (row, (index, name)) in self.legend_entries().enumerate() {
            let y = 56 + row as i32 * LEGEND_ROW as i32;
            if self.style == Style::Lines {
                area.draw(&PathElement::new([(0, y), (26, y)], colour(index).stroke_width(2)))?;
                marker(area, (13, y), index)?;
            } else {
                area.draw(&Rectangle::new([(6, y - 6), (24, y + 6)], colour(index).filled()))?;
            }
            area.draw(&Text::new(name, (34, y - 7), (FONT, 15)))?;
        }
        Ok(())
    }
}

fn colour(index: usize) -> RGBColor {
    PALETTE[index % PALETTE.len()]
}

/// Five shapes against seven colours keep series apart, in grey print too.
fn marker<B: DrawingBackend>(area: &DrawingArea<B, Shift>, (x, y): Pixel, index: usize) -> Drawn<B> {
    let style = colour(index).filled();
    let corners: &[Pixel] = match index % 5 {
        0 => return area.draw(&Circle::new((x, y), 4, style)),
        1 => &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
        2 => &[(0, -6), (5, 4), (-5, 4)],
        3 => &[(0, -6), (5, 0), (0, 6), (-5, 0)],
        _ => &[(0, 6), (5, -4), (-5, -4)],
    };
    area.draw(&Polygon::new(corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), style))
}

/// Draws data on the page, in the place of one chart.
struct Canvas<'a, B: DrawingBackend> {
    page: &'a DrawingArea<B, Shift>,
    pixel: &'a dyn Fn(f64, f64) -> Pixel,
    x: Scale,
    y: Scale,
}

impl<B: DrawingBackend> Canvas<'_, B> {
    fn shows(&self, point: &Point) -> bool {
        self.x.holds(point.x) && self.y.holds(point.y)
    }

    fn line(&self, series: &Series, index: usize) -> Drawn<B> {
        // A point that cannot be shown breaks the line, which would otherwise claim a value there.
        for run in series.points.split(|point| !self.shows(point)) {
            let pixels: Vec<Pixel> = run.iter().map(|point| (self.pixel)(point.x, point.y)).collect();
            if pixels.len() > 1 {
                self.page.draw(&PathElement::new(pixels.clone(), colour(index).stroke_width(2)))?;
            }
            let spacing = pixels.len().div_ceil(40).max(1);
            pixels.into_iter().step_by(spacing).try_for_each(|pixel| marker(self.page, pixel, index))?;
        }
        series.points.iter().try_for_each(|point| self.interval(point.x, point.interval, colour(index)))
    }

    fn bars(&self, series: &Series, index: usize, of: usize, slot: f64) -> Drawn<B> {
        let width = slot * 0.84 / of as f64;
        for point in &series.points {
            let left = point.x + width * (index as f64 - of as f64 / 2.0);
            if self.shows(point) && point.y != 0.0 {
                let (top, base) =
                    ((self.pixel)(left, point.y), (self.pixel)(left + width, self.y.clamp(0.0)));
                self.page
                    .draw(&Rectangle::new([top, (base.0.max(top.0 + 1), base.1)], colour(index).filled()))?;
            }
            self.interval(left + width / 2.0, point.interval, BLACK)?;
        }
        Ok(())
    }

    fn interval(&self, x: f64, interval: Option<(f64, f64)>, colour: RGBColor) -> Drawn<B> {
        let Some((low, high)) = interval.filter(|&(_, high)| self.x.holds(x) && self.y.holds(high)) else {
            return Ok(());
        };
        self.page.draw(&PathElement::new([(self.pixel)(x, low), (self.pixel)(x, high)], colour))?;
        for end in [low, high].into_iter().filter(|&end| self.y.holds(end)) {
            let (x, y) = (self.pixel)(x, end);
            self.page.draw(&PathElement::new([(x - 4, y), (x + 4, y)], colour))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plot(name: &str, style: Style, ys: &[f64]) -> Plot {
        let point = |(x, &y): (usize, &f64)| Point { x: x as f64, y, interval: Some((y / 2.0, y * 2.0)) };
        let series = vec![Series { name: name.into(), points: ys.iter().enumerate().map(point).collect() }];
        Plot { title: name.into(), x: Axis::linear("SNR (dB)"), y: Axis::auto("loss"), style, series }
    }

    #[test]
    fn users_text_stays_text_in_svg() {
        let svg = PlotFormat::Svg.render(&[plot("<script>&\x07", Style::Lines, &[0.5, 1e-4])]).unwrap();
        let svg = String::from_utf8(svg).unwrap();
        assert!(svg.contains("&lt;script&gt;&amp;\\u{7}") && !svg.contains("<script"));
        assert!(svg.contains("SNR (dB)") && svg.contains("1e-4"));
    }

    #[test]
    fn odd_data_still_gives_a_picture() {
        let cases: [&[f64]; 5] =
            [&[], &[0.0], &[7.0, 7.0], &[f64::NAN, f64::INFINITY, -1.0], &[1e-320, 1e308, 1.0]];
        for ys in cases {
            let panels = [plot("a", Style::Lines, ys), plot("", Style::Bars { width: 1.0 }, ys)];
            assert!(PlotFormat::Png.render(&panels).unwrap().starts_with(b"\x89PNG"), "{ys:?}");
        }
    }
}
