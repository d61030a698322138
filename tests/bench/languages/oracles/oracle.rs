//! The declarations of Rust files, by syn.

use std::{fs, io};
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{ForeignItem, Ident, ImplItem, Item, TraitItem, Type};

#[derive(Clone)]
struct Scope<'a> {
    path: &'a str,
    containers: String,
    is_local: bool,
}

fn type_name(of: &Type) -> Option<String> {
    match of {
        Type::Path(path) => Some(path.path.segments.last()?.ident.to_string()),
        Type::Reference(reference) => type_name(&reference.elem),
        Type::TraitObject(object) => match object.bounds.first()? {
            syn::TypeParamBound::Trait(bound) => Some(bound.path.segments.last()?.ident.to_string()),
            _ => None,
        },
        _ => None,
    }
}

impl Scope<'_> {
    fn row(&self, line: usize, name: &str, role: &str, form: &str, classes: &str) {
        let role = if self.is_local && role != "junk" && form != "function" { "neutral" } else { role };
        println!("{}\t{line}\t{role}\t{form}\t{name}\t{classes}\t{}", self.path, self.containers);
    }

    /// Lists a declaration, and returns the scope within it.
    fn add(&self, name: &Ident, role: &str, form: &str, classes: &str) -> Self {
        if name != "_" {
            self.row(name.span().start().line, &name.to_string(), role, form, classes);
        }
        Scope { containers: name.to_string(), ..self.clone() }
    }

    /// What a macro's tokens declare is known only where they parse as items, as in `cfg_unix! { fn f() {} }`.
    fn neutral_lines(&self, call: &syn::Macro) {
        for line in call.span().start().line..=call.span().end().line {
            self.row(line, "*", "neutral", "macro call", "value");
        }
    }
}

impl<'ast> Visit<'ast> for Scope<'_> {
    fn visit_item(&mut self, item: &'ast Item) {
        let mut inner = match item {
            Item::Fn(it) => self.add(&it.sig.ident, "wanted", "function", "callable"),
            Item::Const(it) => self.add(&it.ident, "wanted", "constant", "value"),
            Item::Static(it) => self.add(&it.ident, "wanted", "static", "value"),
            Item::Struct(it) => self.add(&it.ident, "wanted", "struct", "type"),
            Item::Enum(it) => self.add(&it.ident, "wanted", "enum", "type"),
            Item::Union(it) => self.add(&it.ident, "wanted", "union", "type"),
            Item::Trait(it) => self.add(&it.ident, "wanted", "trait", "type"),
            Item::Type(it) => self.add(&it.ident, "wanted", "type alias", "type"),
            Item::Mod(it) => self.add(&it.ident, "wanted", "module", "module"),
            Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => self.add(name, "wanted", "macro", "macro"),
            Item::Macro(it) => {
                match syn::parse2::<syn::File>(it.mac.tokens.clone()) {
                    Ok(file) => self.visit_file(&file),
                    Err(_) => self.neutral_lines(&it.mac),
                }
                return;
            }
            Item::Impl(it) => {
                self.row(it.self_ty.span().start().line, "*", "neutral", "impl block", "type");
                self.row(it.impl_token.span.start().line, "*", "neutral", "impl block", "type");
                Scope { containers: type_name(&it.self_ty).unwrap_or("*".into()), ..self.clone() }
            }
            _ => self.clone(),
        };
        visit::visit_item(&mut inner, item);
    }

    fn visit_impl_item(&mut self, item: &'ast ImplItem) {
        let mut inner = match item {
            ImplItem::Method(it) => self.add(&it.sig.ident, "member", "method", "callable"),
            ImplItem::Const(it) => self.add(&it.ident, "member", "associated constant", "value"),
            ImplItem::Type(it) => self.add(&it.ident, "member", "associated type", "type"),
            ImplItem::Macro(it) => {
                let tokens = &it.mac.tokens;
                match syn::parse2::<syn::ItemImpl>(quote::quote!(impl T { #tokens })) {
                    Ok(block) => block.items.iter().for_each(|each| self.visit_impl_item(each)),
                    Err(_) => self.neutral_lines(&it.mac),
                }
                return;
            }
            _ => return,
        };
        visit::visit_impl_item(&mut inner, item);
    }

    fn visit_trait_item(&mut self, item: &'ast TraitItem) {
        let mut inner = match item {
            TraitItem::Method(it) => self.add(&it.sig.ident, "member", "trait method", "callable"),
            TraitItem::Const(it) => self.add(&it.ident, "member", "associated constant", "value"),
            TraitItem::Type(it) => self.add(&it.ident, "member", "associated type", "type"),
            TraitItem::Macro(it) => return self.neutral_lines(&it.mac),
            _ => return,
        };
        visit::visit_trait_item(&mut inner, item);
    }

    fn visit_foreign_item(&mut self, item: &'ast ForeignItem) {
        if let ForeignItem::Fn(it) = item {
            self.add(&it.sig.ident, "neutral", "prototype", "callable");
        }
    }

    fn visit_variant(&mut self, variant: &'ast syn::Variant) {
        let mut inner = self.add(&variant.ident, "member", "variant", "value");
        inner.containers += &format!(" {}", self.containers);
        visit::visit_variant(&mut inner, variant);
    }

    fn visit_field(&mut self, field: &'ast syn::Field) {
        if let Some(name) = &field.ident {
            self.add(name, "member", "field", "value");
        }
    }

    fn visit_block(&mut self, block: &'ast syn::Block) {
        visit::visit_block(&mut Scope { is_local: true, ..self.clone() }, block);
    }

    fn visit_pat_ident(&mut self, pattern: &'ast syn::PatIdent) {
        self.add(&pattern.ident, "junk", "local", "value");
    }
}

fn main() -> io::Result<()> {
    for path in io::stdin().lines() {
        let path = path?;
        match syn::parse_file(&fs::read_to_string(&path)?) {
            Ok(file) => Scope { path: &path, containers: "-".into(), is_local: false }.visit_file(&file),
            Err(_) => eprintln!("  left out: {path}: a syntax error"),
        }
    }
    Ok(())
}
