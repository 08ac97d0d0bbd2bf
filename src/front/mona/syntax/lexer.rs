//! MONA's tokens. A token carries no text: the parser keeps its range.
//!
//! Mathematical signs, curly quotes and Unicode spaces, as pasted from a paper, are read as what they stand for.

use logos::{FilterResult, Lexer, Logos};

/// Why some text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Illegal {
    #[default]
    Character,
    OpenComment,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = Illegal)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[A-Za-z0-9_'@$]+", priority = 1)]
    Name,
    #[regex("[0-9]+", priority = 2)]
    Number,
    #[regex(r#""[^"\n]*"|[“„][^"“”\n]*["“”]"#)]
    Text,
    /// Skipped, so never seen.
    #[token("/*", block_comment)]
    Comment,
    #[token("ws1s")]
    Ws1s,
    #[token("m2l-str")]
    M2lStr,
    #[token("ws2s")]
    Ws2s,
    #[token("m2l-tree")]
    M2lTree,
    #[token("all0")]
    All0,
    #[token("all1")]
    All1,
    #[token("all2")]
    All2,
    #[token("allpos")]
    AllPos,
    #[token("assert")]
    Assert,
    #[token("const")]
    Const,
    #[token("defaultwhere1")]
    DefaultWhere1,
    #[token("defaultwhere2")]
    DefaultWhere2,
    #[token("empty")]
    #[token("∅")]
    Empty,
    #[token("ex0")]
    Ex0,
    #[token("ex1")]
    Ex1,
    #[token("ex2")]
    Ex2,
    #[token("execute")]
    Execute,
    #[token("export")]
    Export,
    #[token("false")]
    False,
    #[token("import")]
    Import,
    #[token("in")]
    #[token("∈")]
    In,
    #[token("include")]
    Include,
    #[token("inter")]
    #[token("∩")]
    Inter,
    #[token("lastpos")]
    LastPos,
    #[token("let0")]
    Let0,
    #[token("let1")]
    Let1,
    #[token("let2")]
    Let2,
    #[token("macro")]
    Macro,
    #[token("max")]
    Max,
    #[token("min")]
    Min,
    #[token("notin")]
    #[token("∉")]
    NotIn,
    #[token("pconst")]
    PConst,
    #[token("pred")]
    Pred,
    #[token("prefix")]
    Prefix,
    #[token("restrict")]
    Restrict,
    #[token("sub")]
    #[token("⊆")]
    Sub,
    #[token("true")]
    True,
    #[token("union")]
    #[token("∪")]
    Union,
    #[token("universe")]
    Universe,
    #[token("var0")]
    Var0,
    #[token("var1")]
    Var1,
    #[token("var2")]
    Var2,
    #[token("verify")]
    Verify,
    #[token("where")]
    Where,
    #[token("<=>")]
    #[token("⇔")]
    #[token("↔")]
    #[token("⟺")]
    Iff,
    #[token("=>")]
    #[token("⇒")]
    #[token("→")]
    #[token("⟹")]
    Implies,
    #[token("|")]
    #[token("∨")]
    Or,
    #[token("&")]
    #[token("∧")]
    And,
    #[token("~")]
    #[token("¬")]
    Not,
    #[token("=")]
    Equal,
    #[token("~=")]
    #[token("≠")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    #[token("≤")]
    #[token("⩽")]
    LessEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    #[token("≥")]
    #[token("⩾")]
    GreaterEqual,
    #[token("\\")]
    #[token("∖")]
    Backslash,
    #[token("+")]
    Plus,
    #[token("-")]
    #[token("−")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("->")]
    Arrow,
    #[token("...")]
    #[token("…")]
    Dots,
    #[token(".")]
    Dot,
    #[token("^")]
    Caret,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,

    // These are lexed as names: see `tree_keyword`.
    ConstTree,
    Guide,
    InStateSpace,
    Root,
    SomeType,
    Succ,
    Tree,
    TreeRoot,
    Type,
    Variant,
}

/// The keyword that a name is in tree mode. In linear mode a program may use these as names of its own.
pub fn tree_keyword(name: &str) -> Option<Token> {
    Some(match name {
        "const_tree" => Token::ConstTree,
        "guide" => Token::Guide,
        "in_state_space" => Token::InStateSpace,
        "root" => Token::Root,
        "sometype" => Token::SomeType,
        "succ" => Token::Succ,
        "tree" => Token::Tree,
        "tree_root" => Token::TreeRoot,
        "type" => Token::Type,
        "variant" => Token::Variant,
        _ => return None,
    })
}

fn block_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), Illegal> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + 2);
            FilterResult::Skip
        }
        None => FilterResult::Error(Illegal::OpenComment),
    }
}
