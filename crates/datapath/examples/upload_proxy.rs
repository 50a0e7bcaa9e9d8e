//! A proxy that unpacks, limits, sniffs, hashes and redacts each upload while it streams upstream.
//!
//! `cargo run -p datapath --features bytechain --example upload_proxy -- PORT UPSTREAM_PORT`
//!
//! Both ports are on loopback. The answer is the upstream's, with the type and the SHA-256 of the
//! unpacked upload in `upload-type` and `upload-sha256`. An upload that fails is broken off, so the
//! upstream never takes it for a whole one. In one that says it is JSON, every `password` is hidden.

use std::error::Error;
use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;
use std::sync::{Arc, LazyLock, Mutex, mpsc};
use std::{env, iter};

use bytechain::processors::{Decompress, Inspect, Limit, Replace, Sniff};
use bytechain::{BoxError, Pipeline};
use datapath::JsonPath;
use datapath::pojo::Edit;
use http_body_util::Either;
use hyper::body::Incoming;
use hyper::header::{CONTENT_TYPE, HOST};
use hyper::service::service_fn;
use hyper::{Request, Response, StatusCode, client, server};
use hyper_util::rt::TokioIo;
use sha2::{Digest, Sha256};
use tokio::net::{TcpListener, TcpStream};

const LIMIT: u64 = 1 << 20;

static REDACT: LazyLock<Replace> = LazyLock::new(|| {
    Replace::regex(r"\b(password|token)=(?-u:[^\s&])+", "$1=***", 4096).expect("a valid pattern")
});

static HIDE: LazyLock<Edit> = LazyLock::new(|| {
    Edit::set_all("$..password".parse::<JsonPath>().expect("a valid path"), "***")
});

fn main() -> Result<(), BoxError> {
    let ports: Result<Vec<u16>, _> = env::args().skip(1).map(|port| port.parse()).collect();
    let Ok(&[port, upstream]) = ports.as_deref() else {
        return Err("usage: upload_proxy PORT UPSTREAM_PORT".into());
    };
    tokio::runtime::Builder::new_current_thread().enable_io().build()?.block_on(async {
        Ok(serve(TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?, upstream).await?)
    })
}

async fn serve(listener: TcpListener, upstream: u16) -> io::Result<()> {
    let service = service_fn(move |request| async move {
        match forward(request, upstream).await {
            Ok(response) => Ok(response.map(Either::Left)),
            Err(error) => refusal(&*error).map(|response| response.map(Either::Right)),
        }
    });
    loop {
        let socket = TokioIo::new(listener.accept().await?.0);
        tokio::spawn(server::conn::http1::Builder::new().serve_connection(socket, service));
    }
}

async fn forward(upload: Request<Incoming>, upstream: u16) -> Result<Response<Incoming>, BoxError> {
    let (head, body) = upload.into_parts();
    let hasher = Arc::new(Mutex::new(Sha256::new()));
    let (shared, (report, findings)) = (hasher.clone(), mpsc::channel());
    let pipeline = Pipeline::new()
        .stage(Limit::new(LIMIT)) // for packed data that never makes a byte
        .stage(Decompress::new())
        .stage(Limit::new(LIMIT))
        .stage(Sniff::new())
        .stage(Inspect::new(move |bytes| shared.lock().unwrap().update(bytes)));
    let claimed = head.headers.get(CONTENT_TYPE).map(|it| it.as_bytes().to_ascii_lowercase());
    let is_json = claimed.is_some_and(|it| it.windows(4).any(|word| word == b"json"));
    let pipeline = if is_json {
        pipeline.stage(HIDE.clone().into_processor())
    } else {
        pipeline.stage(REDACT.clone())
    };
    let body = pipeline
        .body(body)
        .on_end(move |metadata| _ = report.send(metadata.get(Sniff::MIME_TYPE).cloned()));

    // The client's length and encoding no longer hold, so only the type is passed on.
    let mut request =
        Request::builder().method(head.method).uri(head.uri).header(HOST, "localhost");
    if let Some(claimed) = head.headers.get(CONTENT_TYPE) {
        request = request.header(CONTENT_TYPE, claimed);
    }
    let socket = TokioIo::new(TcpStream::connect((Ipv4Addr::LOCALHOST, upstream)).await?);
    let (mut sender, connection) = client::conn::http1::handshake(socket).await?;
    tokio::spawn(connection);
    let mut response = sender.send_request(request.body(body)?).await?;

    // An upstream may answer before the upload has ended.
    if let Ok(mime_type) = findings.try_recv() {
        let digest = hasher.lock().unwrap().finalize_reset();
        let hex: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        let headers = response.headers_mut();
        headers.insert("upload-sha256", hex.parse()?);
        headers.insert("upload-type", mime_type.as_deref().unwrap_or("unknown").parse()?);
    }
    Ok(response)
}

/// Blames the upload if a stage failed, and else the upstream.
fn refusal(error: &(dyn Error + 'static)) -> hyper::http::Result<Response<String>> {
    let of_stage = iter::successors(Some(error), |&error| error.source())
        .find_map(|error| error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref());
    let (status, error): (_, &dyn Error) = match of_stage.map(|it| (bytechain::Error::kind(it), it))
    {
        Some((ErrorKind::FileTooLarge, error)) => (StatusCode::PAYLOAD_TOO_LARGE, error),
        Some((_, error)) => (StatusCode::BAD_REQUEST, error),
        None => (StatusCode::BAD_GATEWAY, error),
    };
    Response::builder().status(status).body(format!("{error}\n"))
}

#[cfg(test)]
mod tests {
    use bytechain::processors::Compress;
    use bytes::Bytes;
    use http_body_util::{BodyExt, Full};

    use super::*;

    /// The proxy's answer to `upload`, and what the upstream stored: nothing, if it was broken off.
    fn post(upload: Vec<u8>) -> (Response<Bytes>, Option<Bytes>) {
        post_as("text/plain", upload)
    }

    fn post_as(kind: &str, upload: Vec<u8>) -> (Response<Bytes>, Option<Bytes>) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap();
        runtime.block_on(exchange(kind, upload)).unwrap()
    }

    async fn exchange(
        kind: &str,
        upload: Vec<u8>,
    ) -> Result<(Response<Bytes>, Option<Bytes>), BoxError> {
        let proxy = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let upstream = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let socket = TokioIo::new(TcpStream::connect(proxy.local_addr()?).await?);
        tokio::spawn(serve(proxy, upstream.local_addr()?.port()));
        let stored = tokio::spawn(store_one(upstream));

        let (mut sender, connection) = client::conn::http1::handshake(socket).await?;
        tokio::spawn(connection);
        let request = Request::post("/upload")
            .header(CONTENT_TYPE, kind)
            .body(Full::new(Bytes::from(upload)))?;
        let (head, body) = sender.send_request(request).await?.into_parts();
        Ok((Response::from_parts(head, body.collect().await?.to_bytes()), stored.await?))
    }

    async fn store_one(listener: TcpListener) -> Option<Bytes> {
        let stored = Mutex::new(None);
        let service = service_fn(|request: Request<Incoming>| async {
            let body = request.into_body().collect().await?;
            *stored.lock().unwrap() = Some(body.to_bytes());
            hyper::Result::Ok(Response::new(String::from("stored")))
        });
        let socket = TokioIo::new(listener.accept().await.unwrap().0);
        let _ = server::conn::http1::Builder::new().serve_connection(socket, service).await;
        stored.into_inner().unwrap()
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        Pipeline::new().stage(Compress::gzip()).apply(bytes).unwrap()
    }

    #[test]
    fn an_upload_is_unpacked_sniffed_hashed_and_redacted() {
        let page = |secret| format!("<html>{}", format!("a&token={secret} b\n").repeat(20_000));
        let upload = page("hunter2").into_bytes();
        let digest: String = Sha256::digest(&upload).iter().map(|it| format!("{it:02x}")).collect();
        for upload in [gzip(&upload), upload] {
            let (response, stored) = post(upload);
            assert_eq!((response.status(), &response.body()[..]), (StatusCode::OK, &b"stored"[..]));
            assert_eq!(response.headers()["upload-type"], "text/html");
            assert_eq!(response.headers()["upload-sha256"], digest);
            assert!(stored.unwrap() == page("***"));
        }
    }

    #[test]
    fn the_passwords_in_json_are_hidden_in_any_encoding_or_the_upload_fails() {
        let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        let upload = utf16(r#"[{"pass\u0077ord": {"old": "hunter2"}, "n": 1.0}]"#);
        let stored = post_as("application/json", gzip(&upload)).1.unwrap();
        assert_eq!(stored, utf16(r#"[{"pass\u0077ord": "***", "n": 1.0}]"#));

        let (response, stored) =
            post_as("Application/LD+JSON", br#"{"password": "hunter2" x"#.into());
        assert_eq!((response.status(), stored), (StatusCode::BAD_REQUEST, None));
        assert!(str::from_utf8(response.body()).unwrap().contains("line 1, column 24"));
    }

    #[test]
    fn one_byte_over_the_limit_is_413() {
        let upload = vec![b' '; LIMIT as usize + 1];
        assert!(post(gzip(&upload[1..])).1.unwrap() == upload[1..]);
        let (response, stored) = post(gzip(&upload));
        assert_eq!((response.status(), stored), (StatusCode::PAYLOAD_TOO_LARGE, None));
    }

    #[test]
    fn a_cut_upload_or_a_secret_that_is_too_long_is_400() {
        let cut = gzip(b"text")[..15].to_vec();
        let long = format!("token={}", "s".repeat(5000)).into_bytes();
        for (upload, cause) in [(cut, "cut short"), (long, "longer than the 4096 bytes")] {
            let (response, stored) = post(upload);
            assert_eq!((response.status(), stored), (StatusCode::BAD_REQUEST, None));
            assert!(str::from_utf8(response.body()).unwrap().contains(cause));
        }
    }
}
