"""Colour names and their values for drawings.

Codes, names and values are those of LDraw.org's colour configuration of April 2023.
"""

import re

DEFAULT = "grey"

_LDRAW = {
    0: ("black", "#1b2a34"),
    1: ("blue", "#1e5aa8"),
    2: ("green", "#00852b"),
    3: ("dark-turquoise", "#069d9f"),
    4: ("red", "#b40000"),
    5: ("dark-pink", "#d3359d"),
    6: ("brown", "#543324"),
    7: ("light-grey", "#8a928d"),
    8: ("dark-grey", "#545955"),
    9: ("light-blue", "#97cbd9"),
    10: ("bright-green", "#58ab41"),
    11: ("light-turquoise", "#00aaa4"),
    12: ("salmon", "#f06d61"),
    13: ("pink", "#f6a9bb"),
    14: ("yellow", "#fac80a"),
    15: ("white", "#f4f4f4"),
    17: ("light-green", "#add9a8"),
    18: ("light-yellow", "#ffd67f"),
    19: ("tan", "#b0a06f"),
    20: ("light-violet", "#afbed6"),
    21: ("glow-in-dark-opaque", "#e0ffb0"),
    22: ("purple", "#671f81"),
    23: ("dark-blue-violet", "#0e3e9a"),
    25: ("orange", "#d67923"),
    26: ("magenta", "#901f76"),
    27: ("lime", "#a5ca18"),
    28: ("dark-tan", "#897d62"),
    29: ("bright-pink", "#ff9ecd"),
    30: ("medium-lavender", "#a06eb9"),
    31: ("lavender", "#cda4de"),
    33: ("trans-dark-blue", "#0020a0"),
    34: ("trans-green", "#237841"),
    35: ("trans-bright-green", "#56e646"),
    36: ("trans-red", "#c91a09"),
    37: ("trans-dark-pink", "#df6695"),
    38: ("trans-neon-orange", "#ff800d"),
    39: ("trans-very-light-blue", "#c1dff0"),
    40: ("trans-black", "#635f52"),
    41: ("trans-medium-blue", "#559ab7"),
    42: ("trans-neon-green", "#c0ff00"),
    43: ("trans-light-blue", "#aee9ef"),
    44: ("trans-bright-reddish-lilac", "#96709f"),
    45: ("trans-pink", "#fc97ac"),
    46: ("trans-yellow", "#f5cd2f"),
    47: ("trans-clear", "#fcfcfc"),
    52: ("trans-purple", "#a5a5cb"),
    54: ("trans-neon-yellow", "#dab000"),
    57: ("trans-orange", "#f08f1c"),
    60: ("chrome-antique-brass", "#645a4c"),
    61: ("chrome-blue", "#6c96bf"),
    62: ("chrome-green", "#3cb371"),
    63: ("chrome-pink", "#aa4d8e"),
    64: ("chrome-black", "#1b2a34"),
    68: ("very-light-orange", "#fdc383"),
    69: ("bright-reddish-lilac", "#8a12a8"),
    70: ("reddish-brown", "#5f3109"),
    71: ("light-bluish-grey", "#969696"),
    72: ("dark-bluish-grey", "#646464"),
    73: ("medium-blue", "#7396c8"),
    74: ("medium-green", "#7fc475"),
    77: ("light-pink", "#fecccf"),
    78: ("light-nougat", "#ffc995"),
    79: ("milky-white", "#eeeeee"),
    80: ("metallic-silver", "#767676"),
    81: ("metallic-green", "#c2c06f"),
    82: ("metallic-gold", "#dbac34"),
    83: ("pearl-black", "#0a1327"),
    84: ("medium-nougat", "#aa7d55"),
    85: ("medium-lilac", "#441a91"),
    86: ("light-brown", "#7b5d41"),
    87: ("metallic-dark-grey", "#3e3c39"),
    89: ("blue-violet", "#1c58a7"),
    92: ("nougat", "#bb805a"),
    100: ("light-salmon", "#f9b7a5"),
    110: ("violet", "#26469a"),
    112: ("medium-violet", "#4861ac"),
    115: ("medium-lime", "#b7d425"),
    118: ("aqua", "#9cd6cc"),
    120: ("light-lime", "#deea92"),
    125: ("light-orange", "#f9a777"),
    128: ("dark-nougat", "#ad6140"),
    134: ("copper", "#764d3b"),
    135: ("pearl-light-grey", "#a0a0a0"),
    137: ("metallic-blue", "#5b7590"),
    142: ("pearl-light-gold", "#deac66"),
    147: ("pearl-dark-gold", "#83724f"),
    148: ("pearl-dark-grey", "#484d48"),
    150: ("pearl-very-light-grey", "#989b99"),
    151: ("very-light-bluish-grey", "#c8c8c8"),
    176: ("pearl-red", "#945148"),
    178: ("pearl-yellow", "#ab673a"),
    179: ("pearl-silver", "#898788"),
    183: ("pearl-white", "#f6f2df"),
    184: ("metallic-bright-red", "#d60026"),
    185: ("metallic-bright-blue", "#0059a3"),
    186: ("metallic-dark-green", "#008e3c"),
    189: ("reddish-gold", "#ac8247"),
    191: ("bright-light-orange", "#fcac00"),
    200: ("lemon-metallic", "#708224"),
    212: ("bright-light-blue", "#9dc3f7"),
    216: ("rust", "#872b17"),
    218: ("reddish-lilac", "#8e5597"),
    219: ("lilac", "#564e9d"),
    226: ("bright-light-yellow", "#ffec6c"),
    227: ("trans-bright-light-green", "#b5d96c"),
    231: ("trans-bright-light-orange", "#fcb76d"),
    232: ("sky-blue", "#77c9d8"),
    234: ("trans-fire-yellow", "#fbe890"),
    272: ("dark-blue", "#19325a"),
    284: ("trans-reddish-lilac", "#c281a5"),
    285: ("trans-light-green", "#7dc291"),
    288: ("dark-green", "#00451a"),
    293: ("trans-light-blue-violet", "#6babe4"),
    294: ("glow-in-dark-trans", "#bdc6ad"),
    295: ("flamingo-pink", "#ff94c2"),
    297: ("pearl-gold", "#aa7f2e"),
    300: ("metallic-copper", "#c27f53"),
    308: ("dark-brown", "#352100"),
    313: ("maersk-blue", "#abd9ff"),
    320: ("dark-red", "#720012"),
    321: ("dark-azure", "#469bc3"),
    322: ("medium-azure", "#68c3e2"),
    323: ("light-aqua", "#d3f2ea"),
    326: ("yellowish-green", "#e2f99a"),
    329: ("glow-in-dark-white", "#f5f3d7"),
    330: ("olive-green", "#77774e"),
    334: ("chrome-gold", "#dfc176"),
    335: ("sand-red", "#88605e"),
    351: ("medium-dark-pink", "#f785b1"),
    353: ("coral", "#ff6d77"),
    366: ("earth-orange", "#d86d2c"),
    368: ("neon-yellow", "#edff21"),
    370: ("medium-brown", "#755945"),
    371: ("medium-tan", "#cca373"),
    373: ("sand-purple", "#75657d"),
    378: ("sand-green", "#708e7c"),
    379: ("sand-blue", "#70819a"),
    383: ("chrome-silver", "#cecece"),
    450: ("fabuland-brown", "#d27744"),
    462: ("medium-orange", "#f58624"),
    484: ("dark-orange", "#91501c"),
    503: ("very-light-grey", "#bcb4a5"),
    507: ("light-orange-brown", "#fa9c1c"),
    508: ("fabuland-red", "#ff8014"),
    509: ("fabuland-orange", "#cf8a47"),
    510: ("fabuland-lime", "#78fc78"),
}
_VALUES = dict(_LDRAW.values()) | {DEFAULT: "#969696"}
_CODES = {name: code for code, (name, _) in _LDRAW.items()}
_DIRECT = range(0x2000000, 0x3000000)


def ldraw_name(code: int) -> str:
    if code in _LDRAW:
        return _LDRAW[code][0]
    return f"#{code & 0xFFFFFF:06x}" if code in _DIRECT else f"ldraw-{code}"


def ldraw_code(color: str) -> str:
    """The colour's code or, without one, its value as a direct colour."""
    if numbered := re.fullmatch(r"ldraw-([0-9]+)", color):
        return numbered[1]
    return str(_CODES.get(_normalise(color), f"0x2{rgb(color)[1:].upper()}"))


def rgb(color: str) -> str:
    """`#rrggbb` for any text at all, so the result is safe in markup. Grey when unknown."""
    name = _normalise(color)
    if re.fullmatch(r"#[0-9a-f]{6}", name):
        return name
    if re.fullmatch(r"#[0-9a-f]{3}", name):
        return "#" + "".join(2 * digit for digit in name[1:])
    return _VALUES.get(name, _VALUES[DEFAULT])


def _normalise(color: str) -> str:
    return re.sub(r"[\s_]+", "-", color.strip().lower()).replace("gray", "grey")
