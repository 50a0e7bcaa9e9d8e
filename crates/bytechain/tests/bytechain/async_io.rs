use std::io::{self, ErrorKind};

use bytechain::processors::{Count, LineEnds};
use bytechain::{Pipeline, from_fn};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpSocket, TcpStream};

use crate::adapters::async_adapters::poll_once;

/// Both ends of a connection to a listener of our own, with buffers so small that writes block.
async fn loopback() -> io::Result<(TcpStream, TcpStream)> {
    let (server, client) = (TcpSocket::new_v4()?, TcpSocket::new_v4()?);
    client.set_send_buffer_size(16 << 10)?;
    server.bind(([127, 0, 0, 1], 0).into())?;
    let listener = server.listen(1)?;
    let client = client.connect(listener.local_addr()?).await?;
    client.set_nodelay(true)?;
    Ok((client, listener.accept().await?.0))
}

#[test]
fn edits_in_both_directions_over_tcp() -> io::Result<()> {
    const LINES: u64 = 20_000;
    let text: String = (0..LINES).map(|line| format!("{line:é>40}\n")).collect();
    tokio::runtime::Builder::new_current_thread().enable_io().build()?.block_on(async {
        let (client, server) = loopback().await?;
        let sent = text.clone();
        let sender = tokio::spawn(async move {
            let mut writer = Pipeline::new().stage(LineEnds::crlf()).async_writer(client);
            writer.write_all(sent.as_bytes()).await?;
            writer.shutdown().await?;
            let mut answer = String::new();
            writer.get_mut().read_to_string(&mut answer).await.map(|_| answer)
        });

        let pipeline = Pipeline::new().stage(Count::bytes()).stage(LineEnds::lf());
        let mut reader = pipeline.async_reader(server);
        let mut received = String::new();
        reader.read_to_string(&mut received).await?;
        assert!(received == text);
        assert_eq!(reader.metadata().get(Count::BYTES), Some(&(text.len() as u64 + LINES)));

        // `finish` releases the held bytes and leaves the socket open.
        let holding = Pipeline::new().stage(from_fn(|_, _, _| Ok(())));
        let mut writer = holding.async_writer(reader.into_parts().0);
        writer.write_all(b"thanks").await?;
        let (mut server, _) = writer.finish().await?;
        server.write_all(b", bye").await?;
        drop(server);
        assert_eq!(sender.await??, "thanks, bye");
        Ok(())
    })
}

#[test]
fn a_reader_that_removes_an_endless_source_lets_other_tasks_run() {
    let pipeline = Pipeline::new().stage(from_fn(|buffer, _, _| Ok(buffer.remove(usize::MAX)?)));
    let mut reader = pipeline.async_reader(tokio::io::repeat(0));
    assert_eq!(poll_once(reader.read(&mut [0; 4096])).unwrap_err().kind(), ErrorKind::WouldBlock);
}
