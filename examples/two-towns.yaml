# One case of influenza in a town of ten. Will it reach the next town?
#   brote exact two-towns.yaml
#   brote exact two-towns.yaml --marginal S,I --patch East
name: Influenza in two synthetic towns of ten
time: { end: 40 }
compartments: [S, I, R]
infected: [I]
parameters:
  beta: 0.6
  gamma: 1/3
  mobility: 0.1                 # moves a day by each person
flows:
  # Dividing by `population`, not N, means that no rate reads R, which leaves far fewer states.
  infection: S -> I @ beta * S * I / population
  recovery: I -> R @ gamma * I
patches: [[id, population], [West, 10], [East, 10]]
migration:
  rates: [[from, to, rate], [West, East, 1], [East, West, 1]]
  scale: { S: mobility, I: mobility, R: mobility }
initial:
  I: { West: 1 }
