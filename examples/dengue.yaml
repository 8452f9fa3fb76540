# People (S, I, R) travel by day; mosquitoes, susceptible (V) or infectious (W), stay where they are.
# The numbers are synthetic.
name: Dengue, with hosts and vectors in three villages
time: { end: 400 }
compartments: [S, I, R, V, W]
infected: [I, W]
vectors: [V, W]                 # not counted in N
parameters:
  beta_h: 0.12                  # infectious bites on people, per infectious mosquito and day
  beta_v: 0.12                  # the same, from people to mosquitoes
  gamma: 1/6
  mu: 1/8                       # a mosquito that dies is replaced by a susceptible one
flows:
  infection: S -> I @ S * visited(beta_h * W / present(N))
  recovery: I -> R @ gamma * I
  uptake: V -> W @ beta_v * V * present(I) / present(N)
  replacement: W -> V @ mu * W
patches:
  table:
    - { id: Lagoon, population: 2000, mosquitoes: 12000 }
    - { id: Market, population: 5000, mosquitoes: 12000 }
    - { id: Ridge, population: 1200, mosquitoes: 1000 }
residence:
  shares:
    - [from, Lagoon, Market, Ridge]
    - [Lagoon, 0.8, 0.2, 0]
    - [Market, 0.05, 0.93, 0.02]
    - [Ridge, 0.05, 0.25, 0.7]
initial:
  I: { Market: 2 }
  V: mosquitoes
