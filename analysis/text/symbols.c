#include "analysis/text/symbols.h"

#include <glib.h>
#include <string.h>

/* All are in LaTeX itself, and need no package. */
/* clang-format off */
static const math_symbol symbols[] = {
    {"α", "\\alpha", SIGN_LETTER}, {"β", "\\beta", SIGN_LETTER}, {"γ", "\\gamma", SIGN_LETTER},
    {"δ", "\\delta", SIGN_LETTER}, {"ε", "\\varepsilon", SIGN_LETTER},
    {"ϵ", "\\epsilon", SIGN_LETTER}, {"ζ", "\\zeta", SIGN_LETTER}, {"η", "\\eta", SIGN_LETTER},
    {"θ", "\\theta", SIGN_LETTER}, {"ι", "\\iota", SIGN_LETTER}, {"κ", "\\kappa", SIGN_LETTER},
    {"λ", "\\lambda", SIGN_LETTER}, {"μ", "\\mu", SIGN_LETTER}, {"ν", "\\nu", SIGN_LETTER},
    {"ξ", "\\xi", SIGN_LETTER}, {"π", "\\pi", SIGN_LETTER}, {"ρ", "\\rho", SIGN_LETTER},
    {"σ", "\\sigma", SIGN_LETTER}, {"τ", "\\tau", SIGN_LETTER}, {"υ", "\\upsilon", SIGN_LETTER},
    {"φ", "\\varphi", SIGN_LETTER}, {"ϕ", "\\phi", SIGN_LETTER}, {"χ", "\\chi", SIGN_LETTER},
    {"ψ", "\\psi", SIGN_LETTER}, {"ω", "\\omega", SIGN_LETTER},
    {"Γ", "\\Gamma", SIGN_PLAIN}, {"Δ", "\\Delta", SIGN_PLAIN}, {"Θ", "\\Theta", SIGN_PLAIN},
    {"Λ", "\\Lambda", SIGN_PLAIN}, {"Ξ", "\\Xi", SIGN_PLAIN}, {"Π", "\\Pi", SIGN_PLAIN},
    {"Σ", "\\Sigma", SIGN_PLAIN}, {"Φ", "\\Phi", SIGN_PLAIN}, {"Ψ", "\\Psi", SIGN_PLAIN},
    {"Ω", "\\Omega", SIGN_PLAIN}, {"‖", "\\Vert", SIGN_PLAIN}, {"|", "\\vert", SIGN_PLAIN},
    {"∞", "\\infty", SIGN_PLAIN}, {"√", "\\surd", SIGN_PLAIN}, {"∇", "\\nabla", SIGN_PLAIN},
    {"∂", "\\partial", SIGN_PLAIN}, {"⊥", "\\perp", SIGN_PLAIN}, {"⊤", "\\top", SIGN_PLAIN},
    {"ℓ", "\\ell", SIGN_PLAIN}, {"′", "\\prime", SIGN_PLAIN}, {"…", "\\dots", SIGN_PLAIN},
    {"∑", "\\sum", SIGN_PLAIN}, {"⟨", "\\langle", SIGN_PLAIN}, {"⟩", "\\rangle", SIGN_PLAIN},
    {"%", "\\%", SIGN_PLAIN}, {"{", "\\{", SIGN_PLAIN}, {"}", "\\}", SIGN_PLAIN},
    {"\u2009", "\\,", SIGN_PLAIN}, {" ", "\\ ", SIGN_PLAIN}, {" ", "\\;", SIGN_PLAIN},
    {"ᵀ", "{}^T", SIGN_PLAIN}, {"ᶜ", "{}^c", SIGN_PLAIN}, {"⁺", "{}^+", SIGN_PLAIN},
    {"⁻", "{}^-", SIGN_PLAIN}, {"ᵢ", "{}_i", SIGN_PLAIN}, {"ⱼ", "{}_j", SIGN_PLAIN},
    {"ₖ", "{}_k", SIGN_PLAIN}, {"₀", "{}_0", SIGN_PLAIN}, {"₁", "{}_1", SIGN_PLAIN},
    {"₂", "{}_2", SIGN_PLAIN},
    {"+", "+", SIGN_OPERATOR}, {"−", "-", SIGN_OPERATOR}, {"∗", "*", SIGN_OPERATOR},
    {"·", "\\cdot", SIGN_OPERATOR}, {"×", "\\times", SIGN_OPERATOR}, {"±", "\\pm", SIGN_OPERATOR},
    {"⋆", "\\star", SIGN_OPERATOR}, {"∗", "\\ast", SIGN_OPERATOR},
    {"=", "=", SIGN_RELATION}, {"<", "<", SIGN_RELATION}, {">", ">", SIGN_RELATION},
    {"≤", "\\le", SIGN_RELATION}, {"≤", "\\leq", SIGN_RELATION}, {"≥", "\\ge", SIGN_RELATION},
    {"≥", "\\geq", SIGN_RELATION}, {"≠", "\\ne", SIGN_RELATION}, {"≠", "\\neq", SIGN_RELATION},
    {"≈", "\\approx", SIGN_RELATION}, {"∼", "\\sim", SIGN_RELATION}, {"→", "\\to", SIGN_RELATION},
    {"←", "\\gets", SIGN_RELATION}, {"∈", "\\in", SIGN_RELATION}, {"∝", "\\propto", SIGN_RELATION},
    {"max", "\\max", SIGN_FUNCTION}, {"min", "\\min", SIGN_FUNCTION},
    {"log", "\\log", SIGN_FUNCTION}, {"ln", "\\ln", SIGN_FUNCTION}, {"exp", "\\exp", SIGN_FUNCTION},
    {"cos", "\\cos", SIGN_FUNCTION}, {"sin", "\\sin", SIGN_FUNCTION},
    {"det", "\\det", SIGN_FUNCTION},
};
/* clang-format on */

const math_symbol *symbol_at(const char *text) {
    for (size_t i = 0; (unsigned char)*text > 127 && i < G_N_ELEMENTS(symbols); i++) {
        if (g_str_has_prefix(text, symbols[i].text)) {
            return &symbols[i];
        }
    }
    return NULL;
}

const math_symbol *symbol_written(const char *tex, size_t length) {
    for (size_t i = 0; i < G_N_ELEMENTS(symbols); i++) {
        if (strlen(symbols[i].tex) == length && strncmp(tex, symbols[i].tex, length) == 0) {
            return &symbols[i];
        }
    }
    return NULL;
}
