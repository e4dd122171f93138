# The toy factory of Saribatur, Erdem and Patoglu (2014). A workpiece goes through the teams in order.
# On a grid, L is a place at the line, P the pit stop, # an obstacle and . free floor.
teams:
  - name: carving
    line: carving-line
    grid:
      - ".LLL."
      - "#...."
      - "..#PP"
    stages:
      - {name: cut, tool: saw, workers: [wet]}
      - {name: carve, tool: chisel, workers: [wet, dry], gives: {shape: [round, square]}}
      - {name: assemble, tool: gripper, workers: [wet, dry], joins: true}
    robots:
      wet1: {type: wet, at: [1, 0], tool: saw}
      charger1: {type: charger, at: [0, 0]}
  - name: painting
    line: painting-line
    grid:
      - ".LLL."
      - "..#.."
      - "...PP"
    stages:
      - {name: paint-black, tool: roller, workers: [wet], gives: {colour: [black]}}
      - name: paint-colour
        tool: brush
        workers: [wet]
        gives: {colour: [red, blue, green, white, tan]}
      - {name: stamp, tool: stamp, workers: [wet, dry], gives: {emblem: [crown, star]}}
    robots:
      wet2: {type: wet, at: [1, 0], tool: roller}
      dry1: {type: dry, at: [4, 2], tool: stamp}
      charger2: {type: charger, at: [4, 0]}
battery: 4 # stages between two charges
max_robots: 1
batch: 2
step_s: 10
