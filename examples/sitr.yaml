# Some cases are treated (T), which makes them less infectious and shortens their illness.
#   brote simulate sitr.yaml --scenario none
name: SITR, an outbreak with treatment
time: { end: 200 }
compartments: [S, I, T, R]
infected: [I, T]
parameters:
  beta: 0.5
  gamma: 1/5                    # recovery without treatment
  alpha: 0.15                   # the rate at which cases start treatment
  delta: 0.3                    # how infectious a treated case is, as a share
  eta: 1/3                      # recovery under treatment
flows:
  infection: S -> I @ beta * S * (I + delta * T) / N
  treatment: I -> T @ alpha * I
  recovery: I -> R @ gamma * I
  cure: T -> R @ eta * T
population: 100000
initial:
  I: 10
scenarios:
  none: { alpha: 0 }
  prompt: { alpha: 0.5 }
