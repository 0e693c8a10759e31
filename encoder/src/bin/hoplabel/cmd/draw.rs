/// Draw the network as an SVG picture
#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("nothing can be drawn yet")
    }
}
