# Three age groups that mix unevenly. The numbers are synthetic.
name: SIR in age groups, with a school closure
time: { end: 200 }
compartments: [S, I, R]
infected: [I]
parameters:
  q: 0.035                      # the chance that one contact passes the infection on
  gamma: 1/4
flows:                          # a column of the group table is used by its name
  infection: S -> I @ q * susceptibility * S * contacts(I / N)
  recovery: I -> R @ gamma * I
groups:
  table:                        # or the path of a file
    - { id: children, population: 200000, susceptibility: 1 }
    - { id: adults, population: 600000, susceptibility: 0.9 }
    - { id: elders, population: 200000, susceptibility: 0.8 }
  contacts:                     # the daily contacts that one person of the row has with each column
    - [from, children, adults, elders]
    - [children, 9, 6, 0.8]
    - [adults, 2, 9, 1.2]
    - [elders, 0.8, 3.6, 2.5]
initial:
  I: { children: 10 }
interventions:
  closure: { from: 30, until: 58, groups: [children], set: { q: 0.5 * q } }
