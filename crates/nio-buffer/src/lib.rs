//! Typed cursor buffers and endian views with the behaviour of java.nio.
