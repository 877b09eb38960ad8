! One mode of a mirror-symmetric two-port, checked against its Lorentzian.
! Fortran's arrays run the other way: couplings(port, mode), and s(input, output, frequency).
program sweep
    use, intrinsic :: iso_c_binding
    implicit none

    interface
        integer(c_int) function qnmfast_modes_create(poles, poles_length, couplings, couplings_length, &
                                                     ports, options, modes) bind(c)
            import
            complex(c_double_complex), intent(in) :: poles(*), couplings(*)
            integer(c_int64_t), value :: poles_length, couplings_length
            integer(c_int32_t), value :: ports
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: modes
        end function
        integer(c_int) function qnmfast_model_create(modes, model) bind(c)
            import
            type(c_ptr), value :: modes
            type(c_ptr), intent(out) :: model
        end function
        integer(c_int) function qnmfast_model_sweep(model, frequencies, points, s, s_length, threads) bind(c)
            import
            type(c_ptr), value :: model
            real(c_double), intent(in) :: frequencies(*)
            integer(c_int64_t), value :: points, s_length
            complex(c_double_complex), intent(out) :: s(*)
            integer(c_int32_t), value :: threads
        end function
        subroutine qnmfast_free(handle) bind(c)
            import
            type(c_ptr), value :: handle
        end subroutine
    end interface

    complex(c_double_complex) :: poles(1) = (1d0, -0.01d0), couplings(2, 1) = 1, s(2, 2, 3)
    real(c_double) :: f(3) = [0.98d0, 1d0, 1.01d0], expected(3)
    type(c_ptr) :: modes, model

    if (qnmfast_modes_create(poles, size(poles, kind=c_int64_t), couplings, size(couplings, kind=c_int64_t), 2, &
                             c_null_ptr, modes) /= 0) error stop "bad modes"
    if (qnmfast_model_create(modes, model) /= 0) error stop "no model"
    if (qnmfast_model_sweep(model, f, size(f, kind=c_int64_t), s, size(s, kind=c_int64_t), 1) /= 0) error stop "no sweep"
    call qnmfast_free(model)
    call qnmfast_free(modes)

    expected = (0.02d0 * f)**2 / ((f**2 - abs(poles(1))**2)**2 + (0.02d0 * f)**2)
    print "(a, 3f10.6)", "|S21|^2:", abs(s(1, 2, :))**2
    if (.not. all(abs(abs(s(1, 2, :))**2 - expected) < 1d-12)) error stop "wrong answer"
end program
