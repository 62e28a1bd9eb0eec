id: 1
name: "Zoë"
tags:
  - a
  - "no"
  - null
  - true
  - 1.5
at: !!timestamp 2001-09-09T01:46:40.000Z
bytes: !!binary "AP8="
odd:
  - .nan
  - .inf
  - -.inf
