# Only one case in F is seen. Three numbers are learnt from the active cases that were.
# The counts are synthetic: made with R0 = 5, T = 3 and F = 600, and normal noise of sd 20.
#   brote fit unseen-cases.yaml --save fitted.yaml
#   brote analyze fitted.yaml
name: SIR fitted to active cases, with a factor for those unseen
time: { end: 90, start: 2020-03-18 }
compartments: [S, I, R]
infected: [I]
parameters:                     # the first guesses
  R0: 2
  T: 2                          # days between a case's contacts that could infect
  F: 200                        # cases for each one seen
flows:
  infection: S -> I @ S * I / (N * T)
  recovery: I -> R @ I / (R0 * T)
population: 1200000
initial: { I: 100 * F }
observations:
  table: unseen-cases.csv
  time: date
  series:
    active: { expect: I / F, noise: normal }   # with no sd, plain least squares
estimate:
  R0: { min: 1, max: 30 }
  T: { min: 0.1, max: 30 }
  F: { min: 1, max: 5000 }
