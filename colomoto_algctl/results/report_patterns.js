// Reads the patterns of `Result.filter`, step for step as results/filters.py and
// question/patterns.py do. A test compares the two. `names` comes from `PageFilter`.
"use strict";

class Refusal extends Error {}
// Text with two meanings in one model is refused, whatever it means in another.
class Ambiguous extends Refusal {}

const unquoted = (name) => name.trim().replace(/^["'`]+|["'`]+$/g, "");

class ModelPatterns {
  constructor({ nodes, names }) {
    this.nodes = nodes;
    this.names = new Map(names);
    this.byId = new Map(nodes.map((node) => [node.id, node]));
  }

  // The items of a list separated by commas, keeping whole the labels that hold a comma.
  items(text) {
    const labels = [...this.names.keys()].filter((name) => name.includes(","));
    for (const label of labels.sort((a, b) => b.length - a.length)) {
      text = text.split(label).join(label.replaceAll(",", "\0"));
    }
    return text.split(",").map((item) => item.replaceAll("\0", ",").trim()).filter(Boolean);
  }

  // The actions [node, level, reader] that an item matches. Without a level, a node stands for
  // all its levels and an edge for its deletion.
  matches(item) {
    const [site, levelText] = this.splitLevel(item);
    const [sourceText, readerText] = this.splitEdge(site);
    const sources = this.matchingNodes(sourceText);
    let wanted = levelText === null && readerText !== null ? 0 : null;
    if (levelText !== null && levelText !== "*") {
      wanted = readLevel(levelText, this.isWildcard(sourceText) ? null : sources[0]);
    }
    const actions = (node, reader) =>
      [...Array(node.highest + 1).keys()]
        .filter((level) => wanted === null || level === wanted)
        .map((level) => [node.id, level, reader]);
    if (readerText === null) return sources.flatMap((node) => actions(node, null));
    return this.matchingNodes(readerText).flatMap((reader) =>
      sources
        .filter((node) => reader.regulators.includes(node.id))
        .flatMap((node) => actions(node, reader.id)));
  }

  splitLevel(item) {
    const at = item.lastIndexOf("=");
    if (at < 0 || this.names.has(item)) return [item, null];
    return [item.slice(0, at).replace(/=$/, "").trim(), item.slice(at + 1).trim()];
  }

  splitEdge(site) {
    const [source, ...rest] = site.replaceAll("→", "->").split("->");
    if (!rest.length || this.names.has(site)) return [site, null];
    return [source.trim(), rest.join("->").trim()];
  }

  isWildcard(name) {
    return name.includes("*") && !this.names.has(unquoted(name));
  }

  matchingNodes(name) {
    if (!this.isWildcard(name)) return [this.resolve(name)];
    const parts = name.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}$`, "s");
    return this.nodes.filter((node) => pattern.test(node.id) || pattern.test(node.label));
  }

  resolve(name) {
    const owners = this.names.get(name) ?? this.names.get(unquoted(name));
    if (owners?.length > 1) {
      throw new Ambiguous(`The label ${name} is shared by ${owners.join(", ")}: use one of these.`);
    }
    const node = owners ? this.byId.get(owners[0]) : this.nodes.find((each) => each.shown === name);
    if (node) return node;
    // Where Python only suggests the other capitals, the page takes them, if one node has them.
    const folded = name.toLowerCase();
    const near = [...this.names.keys()].filter((other) => other.toLowerCase().includes(folded));
    const equal = near.filter((other) => other.toLowerCase() === folded);
    const ids = new Set(equal.flatMap((other) => this.names.get(other)));
    if (ids.size === 1) return this.byId.get([...ids][0]);
    const hint = name && near.length ? ` Did you mean ${near.slice(0, 3).join(" or ")}?` : "";
    throw new Refusal(`No node or drug is named "${name}".${hint}`);
  }
}

// `node` is null where a star stands for several.
function readLevel(text, node) {
  const isNumber = /^[0-9]{1,9}$/.test(text);
  const words = new Map([["on", 1], ["true", 1], ["off", 0], ["false", 0]]);
  const level = isNumber ? Number(text) : words.get(text.toLowerCase());
  if (level === undefined) throw new Refusal(`"${text}" is not a level.`);
  if (node && level > node.highest) throw new Refusal(`${node.shown} has no level ${text}.`);
  if (node && node.highest > 1 && level === 1 && !isNumber) {
    throw new Ambiguous(`Give a level of ${node.shown} from 1 to ${node.highest}.`);
  }
  return level;
}

class Patterns {
  constructor({ models, drugs, parts }) {
    this.models = models.map((model) => new ModelPatterns(model));
    this.drugs = drugs;
    this.numbers = new Map(parts.map((part, number) => [JSON.stringify(part), number]));
  }

  // For each item of the text, the numbers of the actions and drugs that it matches.
  read(text) {
    const items = this.drugs.includes(text.trim()) ? [text.trim()] : this.models[0].items(text);
    return items.map((item) =>
      new Set(this.matches(item).map((part) => this.numbers.get(JSON.stringify(part)))));
  }

  // A name that is both a drug's and a node's matches either.
  matches(item) {
    const isNode = this.models.some((model) => model.names.has(item));
    if (this.drugs.includes(item) && !isNode) return [item];
    let refusal = null;
    const actions = this.models.flatMap((model) => {
      try {
        return model.matches(item);
      } catch (error) {
        if (error instanceof Ambiguous || !(error instanceof Refusal)) throw error;
        refusal ??= error;
        return [];
      }
    });
    if (!actions.length) throw refusal ?? new Refusal(`"${item}" matches nothing in the model.`);
    return [item, ...actions];
  }
}

