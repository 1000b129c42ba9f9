import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { machine } from './support.js';

/** Each of these leaves a list of words in `names`. Python itself says which. */
const PROGRAMS: Record<string, string> = {
  'methods of texts': `
names = ["a_b".title().replace("_", "", 1), "x.y.z".rpartition(".")[2], "p q r".split(None, 1)[0],
    "cmd_go".removeprefix("cmd_"), "{0.name}-{n}".format(types.SimpleNamespace(name="k"), n=2), "%s-%d" % ("v", 3)]`,
  'regular expressions': `
WORDS = re.compile(r"(?<!^)(?=[A-Z])")
names = [WORDS.sub("-", "DryRun").lower(), re.match(r"(?P<n>\\w+)=", "k=v").group("n"), *re.findall("B(.)", "bxBy", re.I)]`,
  'lists and sets': `
names = ["b", "c", "x"]
names.insert(0, "a"); names.remove("x"); names.pop(1); names[1:] + ["no"]
names += sorted({"p", "q", "r"} - {"q"}) + [f"n{at}" for at, _ in enumerate("ab", 1)]`,
  'dictionaries with any keys': `
class Key:
    def __init__(self, name): self.name = name
table = collections.defaultdict(list, {Key("a"): [], Key("b"): []})
table[Key("c")].append(1)
gone = {"x": 1, "y": 2}
del gone["x"]
names = [key.name for key in table] + list(gone)`,
  'failures that are counted on': `
names = []
for key in "ab":
    try: names.append({"a": "found"}[key])
    except KeyError: names.append("missing")
    else: names.append("else")
class Empty: pass
try: names.append(Empty().name)
except AttributeError: names.append(getattr(Empty(), "name", "default"))`,
  'special methods': `
class Proxy:
    def __getattr__(self, name): return name
    def __getitem__(self, key): return key + "2"
    def __iter__(self): yield "item"
    def __str__(self): return "text"
    def __len__(self): return 0
names = [Proxy().any, Proxy()["k"], *Proxy(), f"{Proxy()}", "full" if Proxy() else "empty"]`,
  'properties and inheritance': `
class Base(dict):
    @property
    def name(self): return self._name
    @name.setter
    def name(self, value): self._name = value.lower()
    @classmethod
    def label(cls): return cls.__name__
class Child(Base):
    @classmethod
    def label(cls): return super().label() + "x"
child = Child(key=1)
child.name = "UP"
names = [child.name, Child.label(), *child]`,
  'classes that are gathered as they are defined': `
names = []
class Meta(type):
    def __new__(meta, name, bases, members):
        names.append("meta-" + name)
        return super().__new__(meta, name, bases, members)
class Base(metaclass=Meta):
    def __init_subclass__(cls, word): names.append(word)
class Other:
    def __init_subclass__(cls, word): names.append(word)
class One(Other, word="one"): pass
names += [each.__name__ for each in Other.__subclasses__()]`,
  'descriptors and signatures': `
names = []
class Setting:
    def __set_name__(self, owner, name): names.append(name)
class Settings:
    width = Setting()
def go(place, speed=1, *, night=False): pass
names += [name for name, each in inspect.signature(go).parameters.items() if each.default is not each.empty]
names.append(inspect.getfullargspec(go).args[0])`,
  'records and enumerations': `
@dataclasses.dataclass
class Row:
    name: str
    tags: list = dataclasses.field(default_factory=lambda: ["tag"])
class Colour(str, enum.Enum):
    RED = "red"
first, _ = collections.namedtuple("Pair", "a, b")("pair", 2)
names = [Row("row").name, *Row("").tags, *[f.name for f in dataclasses.fields(Row)], Colour["RED"].value, first]`,
  'annotations that hold an equals sign': `
import typing
class Settings:
    first: typing.Annotated[str, dict(a="=")] = "one"
    second: typing.Annotated[str, dict(b=1)]
names = [Settings.first, *Settings.__annotations__]`,
  'a name that is assigned in an argument': `
names = [str(word := "a"), word + "b"]`,
  'parameters before a slash': `
def go(a, b=1, /, c=2): pass
names = [p.name for p in inspect.signature(go).parameters.values() if p.kind == p.POSITIONAL_ONLY]`,
  'not before and, and that before or': `
names = ["y" if each else "n" for each in [not "a" or "b", not "" and "", 0 or not 1 and 0, not not 1 == 2 or 1 and not 0]]
names = [f"{name}{at}" for at, name in enumerate(names)]`,
  'versions and patterns': `
names = ["new" if sys.version_info >= (3, 6) else "old", os.environ.get("TOOL_DEBUG", "unset")]
match "b":
    case "a": names.append("first")
    case "b" | "c": names.append("second")`,
};

test.each(Object.entries(PROGRAMS))('%s come out as in Python', async (_, program) => {
  const { root, read } = machine({
    tool: `#!/usr/bin/python3
import argparse, collections, dataclasses, enum, inspect, os, re, sys, types
${program}
parser = argparse.ArgumentParser(add_help=False)
for name in names: parser.add_argument("--" + name)
print(*names)
parser.parse_args()
`,
  });
  const expected = execFileSync(join(root, 'tool'), { encoding: 'utf8' }).trim().split(' ');
  const { spec } = await read('tool');
  expect(spec.options.flatMap(({ names }) => names)).toEqual(expected.map((name) => `--${name}`));
});
