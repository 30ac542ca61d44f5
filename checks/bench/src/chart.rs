//! The commands' times as an SVG bar chart.

pub struct Bar {
    pub name: &'static str,
    pub seconds: f64,
    pub is_ours: bool,
}

pub fn draw(bars: &[Bar]) -> String {
    let longest = bars.iter().map(|bar| bar.seconds).fold(0.0, f64::max);
    let mut body = String::new();
    let mut y = 24;
    for (i, bar) in bars.iter().enumerate() {
        // Each group is some of ours, then their peers.
        y += if bar.is_ours && i > 0 && !bars[i - 1].is_ours {
            38
        } else {
            24
        };
        let width = 440.0 * bar.seconds / longest;
        let ms = bar.seconds * 1e3;
        let (fill, prefix) = if bar.is_ours {
            ("#2e7d4f", "regrow ")
        } else {
            ("#a3a9b0", "")
        };
        body += &format!(
            "<text x='190' y='{y}' text-anchor='end'>{prefix}{}</text>\
             <rect x='200' y='{}' width='{width:.0}' height='17' fill='{fill}'/>\
             <text x='{:.0}' y='{y}'>{ms:.0} ms</text>\n",
            bar.name,
            y - 13,
            206.0 + width,
        );
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='{}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='200' y='20' font-weight='bold'>64 MiB at 3-of-5, wall time (shorter is better)</text>\n{body}</svg>\n",
        y + 18
    )
}
