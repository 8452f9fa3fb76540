# benchmarks/jobs makes the table.
name: A year of SEIR in synthetic towns, each with commuters to its twenty nearest
time: { end: 365 }
compartments: [S, E, I, R]
infected: [E, I]
parameters: { beta: 0.6, sigma: 1/3, gamma: 1/4 }
flows:
  infection: S -> E @ S * visited(beta * present(I) / present(N))
  onset: E -> I @ sigma * E
  recovery: I -> R @ gamma * I
patches: towns.csv
residence: { gravity: { commuting: 0.1, decay: 2, nearest: 20 } }
initial:
  I: { T1: 20, T1500: 20 }
