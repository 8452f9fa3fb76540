# benchmarks/jobs makes the tables.
name: SIS on a synthetic ring of a million people, with migration between neighbours
time: { end: 100 }
compartments: [S, I]
infected: [I]
flows:
  infection: S -> I @ 0.2 * S * I / N
  recovery: I -> S @ 0.1 * I
patches: ring.csv
migration: { rates: moves.csv }
initial:
  I: 0.5 * population
