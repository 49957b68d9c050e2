* What old programs picked up when they were typed again.
      program later
      implicit double precision (a-h, o-z)
      parameter (n = 5, half = 0.5d0, m = 2*n)
      dimension a(0:n), b(-1:1, m)
      real*8 big /1d10/
      save
      do i = 0, n          ! no label
         a(i) = i*half
      end do
      do 10, j = 1, m
	 b(-1,j) = j
	 b(1,j) = -j +
	1   big
   10 continue
      k = 0
      do while (k .lt. 4)
         k = k + 1
         if (k == 1) then
            print *, 'one'
         else if (k .eq. 2) then
            go to 20
         else
            print *, 'many', k
         end if
         write (*, '(2f16.1)') a(k), b(1,k)
   20    continue
      end do
      call show(a, n)
      end program
      subroutine show(v, n)
      double precision v(0:n)
      write (unit=6, fmt=10) v, v(0)
   10 format (7f5.1)
      end
