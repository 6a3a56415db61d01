//! Rankings, with their orders and hints.

use std::mem::discriminant;

use kernel::{Binder, Constructor, Hint, Op, Site, Sort, Term};
use printer::{LINE_COST, Result, nameless, quoted};

use super::Printer;
use super::proof::indented;
use crate::logic::integers::ranked_integer;
use crate::model::Rank;

/// A constructor longer than this gets a line for each part.
const LINE: usize = 80;

/// What all constructors of one ranking share.
struct Context<'c> {
    params: &'c [Binder],
    hints: bool,
}

fn tuple(constructor: &Constructor) -> &[Binder] {
    match constructor {
        Constructor::DomPw { tuple, .. }
        | Constructor::DomPerm { tuple, .. }
        | Constructor::DomLex { tuple, .. }
        | Constructor::DomLin { tuple, .. } => tuple,
        _ => &[],
    }
}

impl Printer<'_> {
    pub(super) fn ranking(
        &mut self,
        params: &[Binder],
        names: &[String],
        flat: &[Constructor],
        hints: bool,
    ) -> Result<String> {
        self.base.spend(LINE_COST * flat.len())?;
        self.rank(&Context { params, hints }, names, &Rank::from_flat(flat))
    }

    /// Adds what `found` has at each hole of `sketch`. Returns whether it has the sketch's shape.
    pub(super) fn fillings(
        &mut self,
        params: &[Binder],
        names: &[String],
        [sketch, found]: [&Rank; 2],
        texts: &mut Vec<String>,
    ) -> Result<bool> {
        let (Rank::Node(written, parts), Rank::Node(constructor, filled)) = (sketch, found) else {
            texts.push(self.rank(&Context { params, hints: false }, names, found)?);
            return Ok(*sketch == Rank::Hole);
        };
        let own = tuple(written).iter().map(|binder| quoted(&binder.name));
        let inner: Vec<String> = names.iter().cloned().chain(own).collect();
        let mut agrees = discriminant(written) == discriminant(constructor) && parts.len() == filled.len();
        for (part, filled) in parts.iter().zip(filled) {
            agrees = agrees && self.fillings(params, &inner, [part, filled], texts)?;
        }
        Ok(agrees)
    }

    fn rank(&mut self, context: &Context, names: &[String], rank: &Rank) -> Result<String> {
        let Rank::Node(constructor, parts) = rank else { return Ok("?".into()) };
        // Where a ranking must be written, this one never falls either.
        if rank.is_empty() {
            return self.base.counted("bin(false)".into());
        }
        let order = |printer: &mut Self, sorts: Vec<Sort>, order: &Term| {
            printer.order(context.params, &names[..context.params.len()], &sorts, *order)
        };
        let tuple = tuple(constructor);
        self.base.spend(names.len())?;
        let mut inner = names.to_vec();
        let sorts = tuple.iter().map(|binder| binder.sort).collect();
        let bound = self.base.bind(&mut inner, tuple)?;
        let (within, parts) = match (constructor, &parts[..]) {
            (
                Constructor::DomPw { .. } | Constructor::DomPerm { .. } | Constructor::DomLex { .. },
                [part],
            ) => self.guard(&inner, part)?,
            _ => (String::new(), &parts[..]),
        };
        let mut texts =
            parts.iter().map(|part| self.rank(context, &inner, part)).collect::<Result<Vec<_>>>()?;
        let heading = match constructor {
            Constructor::Bin { formula } => return Ok(format!("bin({})", self.base.term(names, *formula)?)),
            Constructor::Pos { terms, order: by } => {
                if let Some(integer) = ranked_integer(self.terms, constructor) {
                    return Ok(format!("pos({})", self.base.term(names, integer)?));
                }
                let sorts = terms.iter().map(|&term| self.terms.sort(term)).collect();
                return Ok(format!(
                    "pos({} by {})",
                    self.base.term_list(names, terms)?,
                    order(self, sorts, by)?
                ));
            }
            Constructor::Pw { .. } => "pw".into(),
            Constructor::Lex { .. } => "lex".into(),
            Constructor::Lin { guards } => {
                for (text, &guard) in texts.iter_mut().zip(guards) {
                    *text = format!("{} => {text}", self.base.term(names, guard)?);
                }
                "lin".into()
            }
            Constructor::DomPw { .. } => format!("dompw[{bound}{within}]"),
            Constructor::DomPerm { swaps: 1, .. } => format!("domperm[{bound}{within}]"),
            Constructor::DomPerm { swaps, .. } => format!("domperm[{bound} swaps {swaps}{within}]"),
            Constructor::DomLex { order: by, .. } => {
                format!("domlex[{bound} by {}{within}]", order(self, sorts, by)?)
            }
            Constructor::DomLin { order: by, guard, .. } => {
                format!(
                    "domlin[{bound} by {} where {}]",
                    order(self, sorts, by)?,
                    self.base.term(&inner, *guard)?
                )
            }
        };
        let mut text = format!("{heading}({})", texts.join(", "));
        if text.len() > LINE || text.contains('\n') {
            text = format!("{heading}(\n{}\n)", indented(&texts.join(",\n")));
        }
        if context.hints && !constructor.hints().is_empty() {
            let line = |hint| self.hint(hint, &inner, context.params.len(), tuple.len());
            let lines = constructor.hints().iter().map(line).collect::<Result<Vec<_>>>()?;
            text += &format!(" hints {{\n{}\n}}", indented(&lines.join("\n")));
        }
        // Every enclosing constructor copies this text.
        self.base.spend(text.len() / 8)?;
        Ok(text)
    }

    /// The `where` that a part stands for, if any, and what is inside it.
    fn guard<'r>(&mut self, names: &[String], part: &'r Rank) -> Result<(String, &'r [Rank])> {
        if let Rank::Node(Constructor::Lin { guards }, arms) = part
            && let (&[outside, rest], [Rank::Node(Constructor::Bin { formula }, _), _]) =
                (&guards[..], &arms[..])
            && self.base.is_constant(rest, Op::And)
            && self.base.is_constant(*formula, Op::Or)
        {
            let text = format!(" where {}", self.base.negation(names, outside)?);
            return Ok((text, &arms[1..]));
        }
        Ok((String::new(), std::slice::from_ref(part)))
    }

    /// `inner` names the property's `params`, the enclosing tuples and a tuple of this `width`.
    fn hint(&mut self, hint: &Hint, inner: &[String], params: usize, width: usize) -> Result<String> {
        let (outer, own) = inner.split_at(inner.len() - width);
        let mut names = outer.to_vec();
        self.base.spend(inner.len() + 8)?;
        names.extend(outer[params..].iter().map(|name| format!("{name}'")));
        if hint.site == Site::Outweighs {
            names.extend_from_slice(own);
        }
        let mut text = String::new();
        if let Some(number) = hint.transition {
            let transition = &self.statement.transitions[number as usize];
            self.base.spend(transition.name.len())?;
            text = format!(
                "{}{}: ",
                quoted(&transition.name),
                self.base.bind_optional(&mut names, &transition.params)?
            );
        }
        text += match hint.site {
            Site::Shrinks => "shrinks",
            Site::Swaps => "swaps",
            Site::Outweighs => "outweighs",
            Site::Stays => "stays",
            Site::Moves => "moves",
        };
        for (index, tuple) in hint.terms.chunks(width).enumerate() {
            let comma = if index > 0 && index % 2 == 0 { "," } else { "" };
            text += &format!("{comma} ({})", self.base.term_list(&names, tuple)?);
        }
        Ok(text)
    }

    /// A name for the order, with its leading arguments. If it has no name, it gets a definition.
    pub(super) fn order(
        &mut self,
        params: &[Binder],
        names: &[String],
        sorts: &[Sort],
        order: Term,
    ) -> Result<String> {
        let terms = self.terms;
        let pair = sorts.repeat(2);
        // The arguments before the two tuples, if the last ones are those tuples.
        let leading = |args: &[Option<Term>], declared: &[Sort]| {
            let (leading, tuples) = args.split_at(args.len().checked_sub(pair.len())?);
            let in_place = |(index, arg): (usize, &Option<Term>)| {
                arg.is_none_or(
                    |arg| matches!(terms.node(arg).op, Op::Param(found, _) if found as usize == index),
                )
            };
            if !declared.ends_with(&pair) || !(params.len()..).zip(tuples).all(in_place) {
                return None;
            }
            let is_outer = |&arg: &Term| terms.params_below(arg) as usize <= params.len();
            leading.iter().map(|arg| arg.filter(is_outer)).collect::<Option<Vec<Term>>>()
        };
        let node = terms.node(order);
        let mut found = None;
        if let Op::Now(symbol) = node.op {
            let decl = &terms.symbols()[symbol.0 as usize];
            let mut args: Vec<Option<Term>> = node.args.iter().copied().map(Some).collect();
            found = leading(&args, &decl.args).map(|args| (quoted(&decl.name), args));
            if self.base.is_comparison(symbol) {
                args.reverse();
                let reversed = || Some((">".into(), leading(&args, &decl.args)?));
                found = found.map(|(_, args)| ("<".into(), args)).or_else(reversed);
            }
        }
        for (number, definition) in self.base.definitions().iter().enumerate().rev() {
            if found.is_some() || !self.base.can_match() {
                break;
            }
            if let Some(args) = self.base.match_definition(number, order) {
                let declared: Vec<Sort> = definition.params.iter().map(|param| param.sort).collect();
                found = leading(&args, &declared)
                    .map(|args| (self.base.definition_name(number).to_string(), args));
                found =
                    found.filter(|(name, args)| self.base.unwritten(name, args.iter().copied()).is_some());
                if found.is_some() {
                    self.base.mark_used(number);
                }
            }
        }
        let (name, args) = match found {
            Some((name, args)) => {
                let unwritten = self.base.unwritten(&name, args.iter().copied()).unwrap_or(0);
                (name, self.base.term_list(names, &args[unwritten..])?)
            }
            None => {
                let name = self.base.new_global("order");
                let text = self.base.definition(&name, &[params, &nameless(&pair)].concat(), order)?;
                self.orders.push(text);
                (name, names.join(", "))
            }
        };
        self.base.spend(name.len() + args.len())?;
        Ok(if args.is_empty() { name } else { format!("{name}({args})") })
    }
}
