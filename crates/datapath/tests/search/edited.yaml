# top
base: &b {x: 1, y: [a, 'b']}   # note
list:
- k: v
  <<: *b
  # inside
  run: |
    one
    two

- - 1
  - "2"
-
  q:
tagged: !T [
  a,  # first
  b
]
empty:
---
list: []
