!> A user of release 0.1.0. Its argument is a state file.
program user
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rohf
  implicit none
  type(rohf_strand) :: strand
  type(rohf_engine) :: engine
  type(rohf_grouping) :: halves
  type(rohf_snapshot) :: snapshot
  real(dp) :: voltage(2), flux(2), slope(2), energies(3, 3)
  character(4096) :: path

  call get_command_argument(1, path)
  call require(rohf_strand_load("nbti-54", strand))
  call require(rohf_engine_create(strand, 3, engine, rohf_options(backend=rohf_cpu)))
  call require(rohf_initialize(engine, [0.0_dp], [0.0_dp], [1.9_dp]))
  call require(rohf_load_state(engine, path))
  call require(rohf_set_lengths(engine, [1.0_dp, 2.0_dp, 3.0_dp]))
  call require(rohf_grouping_create(engine, [1, 2, 2], halves))
  call require(rohf_snapshot_take(engine, snapshot))
  call require(rohf_trial(engine, 1.0_dp, [2000.0_dp], [1.0_dp], [2.0_dp]))
  call require(rohf_commit(engine))
  call require(rohf_snapshot_restore(engine, snapshot))
  call require(rohf_trial(engine, 1e-3_dp, [900.0_dp, -400.0_dp, 50.0_dp], [2.0_dp], [2.5_dp], voltage, flux, &
                          dv_di=slope, sum_by=halves))
  call require(rohf_commit(engine))
  call require(rohf_save_state(engine, "saved.h5"))
  call require(rohf_load_state(engine, "saved.h5"))
  call require(rohf_read_energies(engine, energies))
  print "(es25.16e3)", voltage, flux, slope, energies
  call rohf_free(snapshot)
  call rohf_free(halves)
  call rohf_free(engine)
  call rohf_free(strand)
contains
  subroutine require(status)
    integer, intent(in) :: status
    if (status /= rohf_ok) error stop rohf_last_error()
  end subroutine
end program
