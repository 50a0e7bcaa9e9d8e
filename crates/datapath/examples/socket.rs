//! Searches the bytes of a socket as they arrive, with tokio. The server is on loopback.
//!
//! ```sh
//! cargo run --example socket --features tokio
//! ```

use std::error::Error;
use std::io;
use std::time::Duration;

use datapath::{AsyncSearch, JsonPath, ReadOptions};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

#[derive(serde::Deserialize)]
struct Reading<'a> {
    buoy: &'a str,
    wave: f64,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let socket = TcpStream::connect(listener.local_addr()?).await?;
    let server = tokio::spawn(serve(listener));

    let high_waves: JsonPath = "$.readings[?@.wave > 2]".parse()?;
    let mut search = AsyncSearch::new(high_waves, socket, ReadOptions::new());
    loop {
        // A timeout drops the future, perhaps in the middle of a record, and nothing is lost.
        let Ok(next) = timeout(Duration::from_millis(50), search.next_match()).await else {
            println!("waiting");
            continue;
        };
        let Some(found) = next? else { break };
        let Reading { buoy, wave } = found.to_typed()?;
        println!("{}: {wave} m at {buoy}", found.path());
    }
    Ok(server.await??)
}

/// Sends one document slowly, in packets that end anywhere.
async fn serve(listener: TcpListener) -> io::Result<()> {
    let document = r#"{"readings": [{"buoy": "Skarvik", "wave": 1.2}, {"buoy": "Måsøy", "wave": 3.4},
                                    {"buoy": "Lyngnes", "wave": 2.5}]}"#;
    let (mut client, _) = listener.accept().await?;
    for packet in document.as_bytes().chunks(60) {
        client.write_all(packet).await?;
        sleep(Duration::from_millis(80)).await;
    }
    Ok(())
}
