//! Routes by the label that `build.rs` made. Firmware does the same, without the printing.

use hoplabel_decoder::{Address, Error, Label, Route};

#[allow(dead_code, reason = "it has the address of every node")]
mod network {
    include!(concat!(env!("OUT_DIR"), "/network.rs"));
}

fn main() -> Result<(), Error> {
    match Label::new(network::LABEL_HALL)?.route(Address::new(network::ADDRESS_GARAGE))? {
        Route::Via { port, distance } => {
            println!("garage is {distance} hops from hall, by port {port}");
        }
        Route::Here => println!("this is the garage"),
        Route::Unreachable => println!("no cable leads to the garage"),
    }
    Ok(())
}
