//! From decimal costs to whole numbers.

use hoplabel_encoder::network::{Builder, CostScale};

use super::record::Record;
use crate::decimal::Decimal;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::remedy::Setting;
use crate::warnings::{Warnings, counted};

/// Multiplies the `costs` of the `records` by the least power of ten that makes all whole, or by
/// the one that the options round to, and tells the builder which.
pub(super) fn scale(
    costs: Vec<Decimal>,
    records: &[Record],
    builder: &mut Builder,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<u32>> {
    let Some(field) = &options.cost else { return Ok(Vec::new()) };
    let needed = costs.iter().map(|cost| cost.places()).max().unwrap_or(0);
    let places = options.round_cost.map_or(needed, |finest| finest.exponent().min(needed));
    let scale = CostScale::power_of_ten(places);
    builder.costs(field, scale);

    let mut raised = 0;
    let mut whole = Vec::with_capacity(costs.len());
    for (cost, record) in costs.iter().zip(records) {
        let scaled =
            cost.scaled(places).filter(|&(_, exact)| exact || options.round_cost.is_some());
        let Some(scaled) = scaled.and_then(|(scaled, _)| u32::try_from(scaled).ok()) else {
            let times = if places == 0 {
                String::new()
            } else {
                format!(" once all are multiplied by {scale}")
            };
            let cause = format!(
                "{} costs {cost}, which does not fit the limit of {}{times}",
                record.title(builder),
                u32::MAX,
            );
            let rounding = Setting::RoundCost(safe_scale(&costs, places));
            return Err(Error::at(record.line, cause).or_set("to round the costs", [rounding]));
        };
        raised += usize::from(scaled == 0);
        whole.push(scaled.max(1));
    }
    if raised > 0 {
        let (costs, step) = (counted(raised, "cost"), scale.unscale(1));
        warnings.push(format!("raised {costs} to {step} that would have been rounded to zero"));
    }
    Ok(whole)
}

/// The finest scale below `places` at which the sum of all costs fits, and so every distance.
fn safe_scale(costs: &[Decimal], places: i8) -> CostScale {
    let fits = |&places: &i8| {
        let add =
            |sum: u32, cost: &Decimal| sum.checked_add(cost.scaled(places)?.0.try_into().ok()?);
        costs.iter().try_fold(0, add).is_some()
    };
    CostScale::power_of_ten((i8::MIN..places).rev().find(fits).unwrap_or(i8::MIN))
}
