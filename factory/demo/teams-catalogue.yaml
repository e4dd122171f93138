# The product and the opening stock of the toy factory.
products:
  - slug: toy-soldier
    name: Toy soldier
    description: >-
      A wooden nutcracker soldier. One team of robots cuts, carves and assembles him, another paints
      and stamps him, and the two lend each other workers.
    price: "29.00"
    options:
      - {name: coat_colour, label: Coat, kind: colour, choices: [red, blue, green], default: red}
      - {name: hat_shape, label: Hat, choices: [round, square], default: round}
      - {name: emblem, label: Emblem, choices: [crown, star], default: crown}
    parts:
      - name: boots
        sources: [{make_from: limewood-block}]
        wanted: {colour: black, shape: round}
        width_mm: 44
        height_mm: 22
      - name: trousers
        joins: boots
        sources: [{make_from: limewood-block}]
        wanted: {colour: white, shape: round}
        width_mm: 38
        height_mm: 32
      - name: coat
        joins: trousers
        sources: [{make_from: limewood-block}]
        wanted: {colour: "{coat_colour}", shape: round, emblem: "{emblem}"}
        width_mm: 50
        height_mm: 48
      - name: head
        joins: coat
        sources: [{make_from: limewood-block}]
        wanted: {colour: tan, shape: round}
        width_mm: 34
        height_mm: 26
      - name: hat
        joins: head
        sources: [{make_from: limewood-block}]
        wanted: {colour: black, shape: "{hat_shape}"}
        width_mm: 38
        height_mm: 38

stock:
  timber:
    - {sku: limewood-block, name: Limewood block, attributes: {colour: tan}, quantity: 1000}
