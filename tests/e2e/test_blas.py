"""Whose CBLAS takes a plugin's calls. GSL brings one of its own, which is not optimised."""
import re
import subprocess

import pytest

from conftest import BUILD, ROOT

GSL_CG = BUILD / "plugins/solver-gsl-cg.so"
PLUGIN = """
#include <cblas.h>
#include <secant/plugin.h>
static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, 1, 1, 1, 1, pairs->yy, 1,
                &(double){1 / pairs->sy[0]}, 1, 0, &scales->zeta, 1);
    scales->zeta_c = scales->zeta;
}
static const secant_plugin plugin = {.kind = SECANT_INIT, .name = "mine", .init = init};
SECANT_EXPORT(&plugin);
"""


def loaders_log(secant, *arguments):
    return secant("solve", "DIXMAANA", "--param", "M=4", *arguments,
                  env={"LD_DEBUG": "bindings"}).stderr


def providers(log, file):
    return set(re.findall(rf"binding file \S*{file} .* to \S*/(lib[a-z]+).*`cblas_dgemm'", log))


@pytest.mark.parametrize("after_gsl_cg", [False, True])
def test_a_plugin_gets_the_blas_that_it_links(secant, tmp_path, after_gsl_cg):
    if after_gsl_cg and not GSL_CG.exists():
        pytest.skip("the baselines are not built")
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "openblas"], text=True)
    (tmp_path / "mine.c").write_text(PLUGIN)
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/core/include", "mine.c", "-omine.so",
                    *flags.split()], cwd=tmp_path, check=True)
    first = ["--plugin-path", GSL_CG] if after_gsl_cg else []
    log = loaders_log(secant, *first, "--plugin-path", "mine.so", "--set", "init=mine")
    assert providers(log, "mine.so") == {"libopenblas"}
    assert not after_gsl_cg or log.index(GSL_CG.name) < log.index("mine.so")


def test_luas_linalg_gets_openblas(secant, tmp_path):
    (tmp_path / "mine.lua").write_text('require("linalg") return function() return 1, 1 end')
    assert providers(loaders_log(secant, "--set", "init=mine.lua"), "linalg.so") == {"libopenblas"}


def test_the_program_loads_no_blas_by_itself(secant):
    assert not re.search(r"/lib\w*blas", loaders_log(secant))
